"""The alphabetical lists of headings."""

from collections.abc import Iterator
from heapq import merge
from itertools import groupby, islice
from typing import NamedTuple

from catalogue.configuration import current_profile
from catalogue.folding import fold
from catalogue.profiles import Prefix
from indexing.prefixes import heading_term, prefix_finder
from indexing.query import QueryError
from indexing.segments.reading import Segment
from indexing.snapshot import Snapshot, current
from indexing.terms import filed


class Heading(NamedTuple):
    code: str
    term: str
    key: str  # the term without its prefix
    label: str
    count: int  # type: ignore[assignment]


class HeadingPage(NamedTuple):
    headings: list[Heading]
    previous: str | None  # pass as `before`
    next: str | None  # pass as `start`


def browse(code: str, start: str = "", *, before: str | None = None, limit: int = 50) -> HeadingPage:
    """The headings from `start` on, or the page that ends just before `before`."""
    snapshot = current()
    if not (row := snapshot.profile.prefixes.get(code)):
        raise QueryError(f"There is no index {code!r}.")
    edge = heading_term(row, start if before is None else before)
    later, earlier = headings_from(snapshot, row, edge), headings_from(snapshot, row, edge, backwards=True)
    if before is None and (page := list(islice(later, limit))):
        following, preceding = next(later, None), next(earlier, None)
    else:
        # Also past the end of the list, where the last page is more use than an empty one.
        page = list(islice(earlier, limit))[::-1]
        preceding = next(earlier, None)
        page += islice(later, limit - len(page))
        following = next(later, None)
    return HeadingPage(page, page[0].key if preceding else None, following.key if following else None)


def headings_from(
    snapshot: Snapshot, row: Prefix, edge: str, *, backwards: bool = False
) -> Iterator[Heading]:
    def terms_in(place: int, segment: Segment) -> Iterator[tuple[bytes, int, int]]:
        terms = segment.terms.terms
        numbers = terms.starting_with(row.prefix.encode())
        middle = min(max(terms.place(edge.encode()), numbers.start), numbers.stop)
        for number in range(middle - 1, numbers.start - 1, -1) if backwards else range(middle, numbers.stop):
            yield terms[number], place, number

    merged = merge(*(terms_in(*each) for each in enumerate(snapshot.segments)), reverse=backwards)
    for term, places in groupby(merged, lambda each: each[0]):
        found = _heading(snapshot, row, term.decode(), [each[1:] for each in places])
        if found.count and found.key:
            yield found


def _heading(snapshot: Snapshot, row: Prefix, term: str, places: list[tuple[int, int]]) -> Heading:
    key = term.removeprefix(row.prefix)
    count, label = 0, ""
    for place, number in sorted(places):
        if here := snapshot.live_count(place, number):
            count += here
            label = label or snapshot.segments[place].label(number)
    # A title that lost its article begins in lower case; "iPhone" and "al-Kitab" are meant to.
    if row.role == "title" and label.partition(" ")[0].islower():
        label = label[0].upper() + label[1:]
    return Heading(row.code, term, key, label or key, count)


def heading(term: str, snapshot: Snapshot | None = None) -> Heading | None:
    snapshot, term = snapshot or current(), filed(fold(term))
    if not (row := prefix_finder(snapshot.profile)(term)):
        return None
    places = [
        (place, number)
        for place, segment in enumerate(snapshot.segments)
        for number in segment.terms.find(term)
    ]
    found = _heading(snapshot, row, term, places)
    return found if found.count else None


def term_for(code: str, text: str) -> str:
    """The term that a heading is filed under."""
    row = current_profile().prefixes.get(code)
    return heading_term(row, text) if row else filed(fold(f"{code}_{text}"))
