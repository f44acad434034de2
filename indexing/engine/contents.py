"""Whoosh's table of contents: which segments make up the index, and which documents are deleted."""

from dataclasses import dataclass, field
from pathlib import Path

from whoosh import analysis, fields, formats
from whoosh.codec.whoosh3 import W3Codec, W3Segment
from whoosh.filedb.filestore import FileStorage
from whoosh.index import TOC

TERMS = "term"  # what the FST yields
WORDS = "word"  # the search box's words, with their ranking weights
_INDEX_NAME = "MAIN"


@dataclass
class SegmentEntry:
    name: str
    size: int
    deleted: set[int] = field(default_factory=set)

    @property
    def live_size(self) -> int:
        return self.size - len(self.deleted)


def schema() -> fields.Schema:
    return fields.Schema(
        id=fields.STORED(),
        **{name: fields.FieldType(formats.Existence(), analysis.IDTokenizer()) for name in (TERMS, WORDS)},
    )


def whoosh_segment(entry: SegmentEntry) -> W3Segment:
    return W3Segment(W3Codec(), _INDEX_NAME, entry.size, entry.name, entry.deleted or None)


def segment_file(folder: Path, name: str, ending: str) -> Path:
    return folder / f"{_INDEX_NAME}_{name}{ending}"


def contents_file(folder: Path, generation: int) -> Path:
    return folder / TOC._filename(_INDEX_NAME, generation)


def write_contents(folder: Path, generation: int, entries: list[SegmentEntry]) -> None:
    # A writer that died may have left this generation unpublished.
    contents_file(folder, generation).unlink(missing_ok=True)
    TOC(schema(), [*map(whoosh_segment, entries)], generation).write(FileStorage(str(folder)), _INDEX_NAME)


def read_contents(folder: Path, generation: int) -> list[SegmentEntry]:
    segments = TOC.read(FileStorage(str(folder)), _INDEX_NAME, generation).segments
    return [SegmentEntry(each.segid, each.doc_count_all(), set(each.deleted_docs())) for each in segments]
