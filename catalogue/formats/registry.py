"""The record file formats, by the names that commands and forms use."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FileFormat:
    """`extension` has no dot. Every format is readable."""

    label: str
    extension: str
    media_type: str
    writable: bool = True
    readable: bool = True


FORMATS = {
    "marc": FileFormat("MARC (ISO 2709)", "mrc", "application/marc"),
    "marcxml": FileFormat("MARCXML", "xml", "application/marcxml+xml"),
    "json": FileFormat("MARC-in-JSON", "json", "application/json"),
    "mrk": FileFormat("MarcEdit text", "mrk", "text/plain; charset=utf-8"),
    "aleph": FileFormat("Aleph sequential", "seq", "text/plain; charset=utf-8"),
    "csv": FileFormat("CSV", "csv", "text/csv; charset=utf-8"),
    "xlsx": FileFormat(
        "Excel workbook",
        "xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        writable=False,
    ),
    "isis-iso": FileFormat("ISIS ISO file", "iso", "application/octet-stream"),
    "isis-json": FileFormat("ISIS records in JSON", "json", "application/json"),
    "isis-mst": FileFormat("ISIS database", "mst", "application/octet-stream", writable=False),
}
