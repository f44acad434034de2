"""The background work that staff ask for in the admin. It carries on after a restart."""

import logging
from collections.abc import Callable

from django.db import DatabaseError, OperationalError

from catalogue.database import explain
from catalogue.errors import InputError
from catalogue.importing import batches, preview, sources, undo
from catalogue.importing.locks import BatchBusy, working_on
from catalogue.models.imports import BUSY, ImportBatch, Status

log = logging.getLogger(__name__)


def run_next_batch(should_stop: Callable[[], bool]) -> bool:
    """Works on the oldest batch that is waiting or was interrupted. False if there is none."""
    for batch in ImportBatch.objects.filter(background=True, status__in=BUSY).order_by("pk"):
        # An upload is on the host that received it.
        if batch.status != Status.UNDOING and missing_files(batch):
            continue
        try:
            with working_on(batch):
                work_on(batch, should_stop)
        except BatchBusy:
            continue
        return True
    return False


def missing_files(batch: ImportBatch) -> list[str]:
    return [file["name"] for file in batch.files if not sources.path_of(file).exists()]


def work_on(batch: ImportBatch, should_stop: Callable[[], bool] = bool) -> None:
    batch.refresh_from_db()
    status = batch.status
    try:
        if status == Status.PREVIEWING:
            preview.prepare(batch, should_stop=should_stop)
        elif status == Status.RUNNING:
            batches.run(batch, should_stop=should_stop)
        elif status == Status.UNDOING:
            undo.run(batch, should_stop=should_stop)
    except Exception as error:
        # A full disk or a lost server: the batch stays as it is, and is tried again.
        if isinstance(error, OperationalError):
            raise
        if not isinstance(error, InputError | OSError):
            log.exception("%s stopped", batch)
        trouble = explain(error) if isinstance(error, DatabaseError) else str(error) or repr(error)
        if status == Status.UNDOING:
            batches.move(batch, (status,), Status.UNDOING, background=False, trouble=trouble)
        else:
            stopped = Status.DRAFT if status == Status.PREVIEWING else Status.STOPPED
            batches.move(batch, (status,), stopped, trouble=trouble)
