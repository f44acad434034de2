"""Readers and writers of record files. Plain Python: nothing here imports Django."""

from catalogue.formats.reading import DoesNotFit, Reading
from catalogue.formats.registry import FORMATS
from catalogue.formats.source import Source, open_records
from catalogue.formats.writing import write_records

__all__ = ["FORMATS", "DoesNotFit", "Reading", "Source", "open_records", "write_records"]
