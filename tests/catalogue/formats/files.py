"""Writing and reading record files in tests."""

from catalogue.formats import open_records, write_records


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
