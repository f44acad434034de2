"""Opening a file of records, whatever it is packed in and written as."""

import codecs
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import IO, NamedTuple

from catalogue.errors import InputError
from catalogue.formats import aleph, isis_iso, isis_json, isis_mst, iso2709, limits, marcjson, marcxml, mrk
from catalogue.formats.containers import Member, on_disk, unpack
from catalogue.formats.decoding import Decoder
from catalogue.formats.detection import detect_format, refuse_foreign
from catalogue.formats.reading import Reading, control_number_of, lines
from catalogue.formats.registry import FORMATS
from catalogue.textfiles import encoding_named, wide_encoding

# Enough to name the encoding, and to refuse a file without records, on opening.
_READ_AHEAD = 20
_RECORD_ENDINGS = (".mrc", ".marc", ".mrk", ".iso", ".seq", ".mst")


class _Reader(NamedTuple):
    read: Callable[[IO[bytes], Decoder], Iterator[Reading]]
    survey: Callable[[IO[bytes]], Iterator[bytes]] = lines


_READERS = {
    "marc": _Reader(iso2709.read, iso2709.split_records),
    "marcxml": _Reader(marcxml.read, marcxml.split_records),
    "json": _Reader(marcjson.read),
    "mrk": _Reader(mrk.read),
    "aleph": _Reader(aleph.read),
    "isis-iso": _Reader(isis_iso.read, isis_iso.survey),
    "isis-json": _Reader(isis_json.read),
}


@dataclass
class Part:
    """One file of records: the file that was opened, or a member of it."""

    member: Member
    format: str
    decoder: Decoder
    wide: str | None = None
    progress: Callable[[], float] = field(default=lambda: 0.0)

    @classmethod
    def of(cls, member: Member, format: str | None, encoding: str | None) -> "Part":
        head = member.head()
        wide = wide_encoding(head) or (
            encoding if encoding and encoding.startswith(("utf-16", "utf-32")) else None
        )
        if wide:
            member = member.as_utf8(wide)
            head = member.head()
        if head.startswith(codecs.BOM_UTF8):
            member, head = member.without(codecs.BOM_UTF8), head.removeprefix(codecs.BOM_UTF8)
        refuse_foreign(head)
        return cls(member, format or detect_format(head), Decoder("utf-8" if wide else encoding), wide)

    def readings(self, columns: Mapping[str, str] | None) -> Iterator[Reading]:
        with ExitStack() as stack:
            if self.format == "isis-mst":
                database = isis_mst.Database(self.member, stack)
                self.progress, self.decoder.survey = database.progress, database.survey
                yield from database.read(self.decoder)
            else:
                stream, self.progress = self.member.opener(stack)
                self.decoder.survey = self._survey
                yield from _READERS[self.format].read(stream, self.decoder)

    def _survey(self) -> Iterator[bytes]:
        with self.member.open() as stream:
            yield from _READERS[self.format].survey(stream)


class Source:
    """The records of one file, to be gone through once. `format` and `encoding` follow the reading."""

    def __init__(
        self,
        members: list[Member],
        format: str | None,
        encoding: str | None,
        columns: Mapping[str, str] | None,
    ) -> None:
        self.format, self.progress = "", 0.0
        self._part: Part | None = None
        self._rest = self._read(members, format, encoding, columns)
        self._ahead = list(islice(self._rest, _READ_AHEAD))

    @property
    def encoding(self) -> str:
        if not self._part:
            return ""
        return self._part.wide[:6] if self._part.wide else self._part.decoder.encoding

    def __iter__(self) -> Iterator[Reading]:
        ahead, self._ahead = self._ahead, []
        for reading, self.progress in chain(ahead, self._rest):  # noqa: B020
            yield reading
        self.progress = 1.0

    def close(self) -> None:
        self._rest.close()

    def _read(
        self,
        members: list[Member],
        format: str | None,
        encoding: str | None,
        columns: Mapping[str, str] | None,
    ) -> Generator[tuple[Reading, float], None, None]:
        several, total = len(members) > 1, sum(member.size for member in members) or 1
        position = done = 0
        passed_over: list[str] = []
        last: tuple[Reading, float] | None = None
        for member in members:
            before = position
            try:
                if several and _belongs_to_database(member):
                    continue
                part = Part.of(member, format, encoding)
                for reading in _until_hopeless(part.readings(columns)):
                    position += 1
                    reading.position = position
                    if reading.record:
                        reading.control_number = control_number_of(reading.record)
                    elif several:
                        reading.error = f"{member.name}: {reading.error}"
                    self._part, self.format = part, part.format
                    # One behind, so that the last reading can tell of the members passed over.
                    if last:
                        yield last
                    last = reading, min(1.0, (done + member.size * part.progress()) / total)
                if position == before:
                    raise InputError(
                        f"the file holds no records (it was read as {FORMATS[part.format].label})"
                    )
            except InputError as error:
                if position == before and not several:
                    raise
                if position == before and not member.name.lower().endswith(_RECORD_ENDINGS):
                    passed_over.append(f"{member.name} was passed over: {error}")
                    continue
                position += 1
                if last:
                    yield last
                last = Reading(position, error=f"{member.name}: {error}" if several else str(error)), 1.0
            finally:
                done += member.size
        if not last:
            raise InputError("; ".join(["the archive holds no file of records", *passed_over[:5]]))
        last[0].repairs += passed_over
        yield last


@contextmanager
def open_records(
    path: str | PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Iterator[Source]:
    """Raises InputError, naming the file, if it holds no records. Later trouble comes as readings.

    `columns` maps a spreadsheet's headings to the names in `columns.TARGETS`; it is guessed if left out.
    """
    if format and format not in FORMATS:
        raise InputError(f"“{format}” is not a format that can be read. Choose from: {', '.join(FORMATS)}.")
    encoding = encoding_named(encoding) if encoding else None
    with ExitStack() as stack:
        with naming(Path(path)):
            source = Source(unpack(on_disk(Path(path)), stack), format, encoding, columns)
        stack.callback(source.close)
        yield source


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before the message, and keeps the kind of error."""
    try:
        yield
    except InputError as error:
        error.args = (f"{path.name}: {error}",)
        raise


def _belongs_to_database(member: Member) -> bool:
    """The other files of an ISIS database, its ISO export among them, would only repeat or confuse."""
    return not member.name.lower().endswith(".mst") and member.sibling(".mst") is not None


def _until_hopeless(readings: Iterator[Reading]) -> Iterator[Reading]:
    failures = 0
    for reading in readings:
        yield reading
        failures = 0 if reading.record else failures + 1
        if failures >= limits.FAILURES_IN_A_ROW:
            raise InputError(f"{failures:,} records in a row could not be read, so the rest was not tried")
