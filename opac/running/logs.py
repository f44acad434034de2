"""The logs: what went wrong and what the site did. They never hold a patron's address or search."""

import logging
from logging.handlers import RotatingFileHandler

from django.conf import settings


def log_to_file(name: str) -> None:
    """Also writes the log to logs/NAME.log. A file has one writer, or Windows could not rotate it."""
    folder = settings.DATA_DIR / "logs"
    folder.mkdir(exist_ok=True)
    handler = RotatingFileHandler(folder / f"{name}.log", maxBytes=5 * 2**20, backupCount=3, encoding="utf-8")
    handler.setFormatter(logging.Formatter(settings.LOG_FORMAT))
    logging.getLogger().addHandler(handler)
    for package in ("catalogue", "indexing", "opac"):
        logging.getLogger(package).setLevel(settings.LOG_LEVEL)
    # A log that a full disk refuses must not add a traceback of its own to every line.
    logging.raiseExceptions = False
