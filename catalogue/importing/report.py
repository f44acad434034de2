"""What became of a batch's records."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from catalogue.models.imports import ImportNote, NoteKind

# The four after "read" add up to it. "deleted" is part of "updated", and "failed" of "rejected".
COUNTS = (
    *("read", "created", "updated", "unchanged", "rejected"),
    *("deleted", "failed", "repaired", "authorities", "holdings"),
)
_PART_OF = {"deleted": "updated", "failed": "rejected"}


def count(counts: Counter[str], outcome: str, times: int = 1) -> None:
    counts["read"] += times
    counts[outcome] += times
    if outcome in _PART_OF:
        counts[_PART_OF[outcome]] += times


def summary(counts: Counter[str]) -> str:
    def part(name: str, words: str) -> str:
        return f" ({counts[name]:,} {words})" if counts[name] else ""

    text = (
        f"{counts['read']:,} read: {counts['created']:,} new, "
        f"{counts['updated']:,} changed{part('deleted', 'deleted')}, {counts['unchanged']:,} unchanged, "
        f"{counts['rejected']:,} rejected{part('failed', 'unreadable')}."
    )
    kinds = {"authorities": "authority", "holdings": "holdings", "repaired": "repaired"}
    among = [f"{counts[name]:,} {word}" for name, word in kinds.items() if counts[name]]
    return f"{text} Among them: {', '.join(among)}." if among else text


def report_json(batch_id: int | None, counts: Counter[str], notes: Iterable[ImportNote]) -> dict[str, Any]:
    lists: dict[str, list[dict[str, Any]]] = {"problems": [], "notes": []}
    for note in notes:
        entry = {
            name: getattr(note, name) for name in ("position", "control_number", "message", "file", "kind")
        }
        lists["problems" if note.kind == NoteKind.FAILED else "notes"].append(entry)
    return {"batch": batch_id, **{name: counts[name] for name in COUNTS}, **lists}
