import threading

import pytest
from django.db import connection

from catalogue.importing import run_next_batch


@pytest.fixture
def worker(live_server, data_dir):
    """Does the background work of imports, as `serve` would."""
    stop = threading.Event()

    def work():
        try:
            while not stop.wait(0.1):
                run_next_batch(stop.is_set)
        finally:
            connection.close()

    thread = threading.Thread(target=work)
    thread.start()
    yield
    stop.set()
    thread.join()
