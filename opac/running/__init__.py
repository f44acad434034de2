"""Setting a site up and keeping it running: the server, its background work, logs and health."""
