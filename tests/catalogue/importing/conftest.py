from collections import Counter
from contextlib import nullcontext
from itertools import count

import pytest

from catalogue import services
from catalogue.formats import write_records
from catalogue.importing import import_file, sources
from catalogue.models.records import StoredRecord
from tests.conftest import BOOK_LEADER, marc

DELETED = "00000dam a2200000 i 4500"
HOLDINGS = "00000nx  a2200000 i 4500"


def book(title, *lines, author="Renner, Ida", leader=BOOK_LEADER):
    fields = [*lines, f"245 10 $a{title}", *([f"100 1_ $a{author}"] if author else [])]
    return marc(*sorted(fields, key=lambda line: line[:3]), leader=leader)


def catalogue():
    return [stored.record for stored in StoredRecord.objects.filter(deleted=False).order_by("pk")]


def outcome(batch):
    """The counts that are not zero, without "read"."""
    return {name: number for name, number in Counter(batch.counts).items() if number and name != "read"}


def fix_line(code, operation, parameters=""):
    return f"1 {code:25}{operation:31}{parameters}\n"


@pytest.fixture
def file_of(tmp_path):
    numbers = count(1)

    def write(*records, format="mrk"):
        path = tmp_path / f"records-{next(numbers)}.{format}"
        path.write_bytes(b"".join(write_records(records, format, report=lambda *why: pytest.fail(str(why)))))
        return path

    return write


@pytest.fixture
def unindexed(db, monkeypatch):
    """For tests that look at the database only: the index would take most of their time."""
    monkeypatch.setattr(services, "following", nullcontext)


@pytest.fixture
def load(unindexed, file_of):
    return lambda *records, format="mrk", **options: import_file(file_of(*records, format=format), **options)


@pytest.fixture(params=[1, 2000], ids=["a record a chunk", "one chunk"])
def any_chunks(request, monkeypatch):
    monkeypatch.setattr(sources, "CHUNK_RECORDS", request.param)
