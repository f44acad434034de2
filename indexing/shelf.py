"""Records in the order in which they stand on the shelf."""

from bisect import bisect_left
from heapq import nlargest, nsmallest

import numpy as np

from indexing.callnumbers import shelf_key
from indexing.snapshot import Snapshot, current
from indexing.sorting import keyed_ids

_SORT = "callnumber"
_DOCUMENTS = f"sort.{_SORT}.documents"


def shelf(
    *, record_id: int | None = None, call_number: str = "", before: int = 5, after: int = 5
) -> list[int]:
    """A record among its neighbours; or the records on either side of where a call number would stand."""
    snapshot = current()
    here = (shelf_key(call_number).encode(), 0) if record_id is None else _place_of(snapshot, record_id)
    if here is None:
        return []
    after += record_id is not None
    earlier: list[tuple[bytes, int]] = []
    later: list[tuple[bytes, int]] = []
    for base, segment in snapshot.parts:
        keys, documents = segment.sort_keys[_SORT], segment.arrays[_DOCUMENTS]
        middle = bisect_left(
            range(len(keys)), here, key=lambda rank: (keys[rank], segment.ids[documents[rank]])
        )  # noqa: B023
        live = np.flatnonzero(snapshot.live[base:][documents])
        split = int(live.searchsorted(middle))
        earlier += keyed_ids(segment, _SORT, live[max(split - before, 0) : split])
        later += keyed_ids(segment, _SORT, live[split : split + after])
    return [each for _, each in [*reversed(nlargest(before, earlier)), *nsmallest(after, later)]]


def _place_of(snapshot: Snapshot, record_id: int) -> tuple[bytes, int] | None:
    if not (located := snapshot.locate(record_id)):
        return None
    segment, document = located
    return next(keyed_ids(segment, _SORT, np.flatnonzero(segment.arrays[_DOCUMENTS] == document)), None)
