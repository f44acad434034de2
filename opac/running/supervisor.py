"""Keeps the background worker running beside the web server.

It is a process of its own, so that an import never slows the pages down or takes them with it.
"""

import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from django.conf import settings

import opac
from opac.running import heartbeat
from opac.running.processes import descendants, is_alive, kill
from opac.running.worker import GRACE_SECONDS

logger = logging.getLogger(__name__)


@contextmanager
def supervised_worker() -> Iterator[None]:
    stop = threading.Event()
    thread = threading.Thread(target=_supervise, args=(stop,), name="supervisor")
    heartbeat.beat()
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        heartbeat.stop_beating()


def _supervise(stop: threading.Event) -> None:
    pause = 1
    while not stop.is_set():
        started = time.monotonic()
        try:
            outcome = f"ended with status {_run_worker(stop)}"
        except (OSError, psutil.Error) as error:
            outcome = f"could not be started ({error})"
        # After Ctrl-C, a worker that was still starting can end a moment before the server does.
        if stop.wait(0.5):
            return
        if time.monotonic() - started > 60:
            pause = 1
        logger.error("The background worker %s. It starts again in %d s.", outcome, pause)
        stop.wait(pause)
        pause = min(pause * 2, 30)


def _run_worker(stop: threading.Event) -> int:
    """Runs one worker until it ends or must stop, and leaves none of its own processes behind."""
    child = subprocess.Popen(
        [sys.executable, "-m", "opac", "worker", "--parent", str(os.getpid())],
        cwd=Path(opac.__file__).resolve().parents[1],
        env={**os.environ, "MINIOPAC_DATA": str(settings.DATA_DIR)},
        stdin=subprocess.DEVNULL,
    )
    worker = psutil.Process(child.pid)
    helpers: set[psutil.Process] = set()
    while child.poll() is None:
        # Noted while the worker lives: afterwards nothing tells whose they were.
        helpers = {*filter(is_alive, helpers), *descendants(worker)}
        if stop.wait(1):
            child.terminate()
            with suppress(subprocess.TimeoutExpired):
                child.wait(GRACE_SECONDS + 2)
            helpers.update(descendants(worker))
            child.kill()
            break
    kill(helpers)
    return child.wait()
