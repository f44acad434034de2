"""Writing and reading record files in tests."""

import io
import zipfile

from catalogue.formats import open_records, write_records
from catalogue.formats.iso2709 import assemble
from tests.conftest import marc


def refuse(record, message):
    raise AssertionError(message)


def written(records, format):
    return b"".join(write_records(records, format, report=refuse))


def readings_of(path, **options):
    with open_records(path, **options) as source:
        return list(source)


def records_of(path, **options):
    readings = readings_of(path, **options)
    assert [reading.error for reading in readings if reading.error] == []
    return [reading.record for reading in readings]


def book(number, title="The road"):
    return marc(
        f"001 b{number}",
        "008 240115s2006    enk           000 1 eng d",
        "100 1_ $aMcCarthy, Cormac.",
        f"245 14 $a{title} /$cCormac McCarthy.",
    )


def in_iso2709(title: bytes, coding=" "):
    """A record whose 245 $a holds exactly these bytes."""
    return assemble(f"nam {coding}22", " a 4500", [("001", b"b1"), ("245", b"10\x1fa" + title)])


def fields_of(records):
    return [record.fields for record in records]


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()
