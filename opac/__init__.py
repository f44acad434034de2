"""The site: settings, public pages, protocols and the server."""
