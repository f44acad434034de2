"""Where staff edit the profile's files. opac/admin/workbench.py gives these pages their routes."""
