"""The index's side of `catalogue.services`. The staff pages keep working while there is no index."""

from itertools import islice, takewhile

from catalogue.folding import fold
from catalogue.profiles import Prefix
from indexing.box import parse_box
from indexing.browse import headings_from
from indexing.query import QueryError
from indexing.search import search
from indexing.snapshot import current
from indexing.status import IndexUnavailable


def headings(prefix: str, start: str, limit: int) -> list[str]:
    try:
        snapshot = current()
    except IndexUnavailable:
        return []
    rows = (row for row in snapshot.profile.prefixes.values() if row.prefix == fold(prefix))
    row: Prefix | None = next(rows, None)
    if not row:
        return []
    edge = row.prefix + " ".join(fold(start).split())
    found = takewhile(lambda each: each.term.startswith(edge), headings_from(snapshot, row, edge))
    return [each.label for each in islice(found, limit)]


def find_ids(text: str, limit: int) -> list[int]:
    try:
        return search(parse_box(text)).ids(0, limit)
    except (IndexUnavailable, QueryError):
        return []
