"""The routes that other programs read."""
