"""Subject terms and names with their references."""

from catalogue.thesaurus.loading import AuthorityCounts, load_authorities, undo_authorities
from catalogue.thesaurus.lookup import (
    Entry,
    Reference,
    SeeEntry,
    entries,
    preferred_forms,
    references,
    see_entries,
)

__all__ = [
    "AuthorityCounts",
    "Entry",
    "Reference",
    "SeeEntry",
    "entries",
    "load_authorities",
    "preferred_forms",
    "references",
    "see_entries",
    "undo_authorities",
]
