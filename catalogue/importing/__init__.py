"""Records on their way in: read, fix, convert, match, store; and undoing all that."""

from catalogue.importing.batches import import_file
from catalogue.importing.worker import run_next_batch

__all__ = ["import_file", "run_next_batch"]
