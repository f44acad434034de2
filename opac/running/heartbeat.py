"""How the web processes know that the background worker of their data folder is alive."""

import time
from contextlib import suppress
from pathlib import Path

from django.conf import settings

SILENCE_SECONDS = 30


def _path() -> Path:
    return settings.DATA_DIR / "worker.alive"


def beat() -> None:
    with suppress(OSError):
        _path().touch()


def stop_beating() -> None:
    with suppress(OSError):
        _path().unlink()


def worker_is_running() -> bool:
    try:
        return time.time() - _path().stat().st_mtime < SILENCE_SECONDS
    except OSError:
        return False
