"""Whether an incoming record and a stored one are the same record.

A number from a named agency is proof. A bare 001 or an ISBN is not: every system counts from 1, and
publishers reuse ISBNs, so the two must also describe the same book.
"""

import re
from collections.abc import Collection
from enum import IntEnum
from functools import cached_property

from rapidfuzz.distance import OSA

from catalogue.folding import fold
from catalogue.identifiers import identifiers_of
from catalogue.profiles import Profile
from catalogue.record import Record


class Evidence(IntEnum):
    NONE = 0
    ISBN = 1
    SYSTEM_NUMBER = 2
    CONTROL_NUMBER = 3


class Book:
    """What matching compares. Describing a record is slow, so each part waits until it is asked for."""

    def __init__(self, data: str, profile: Profile) -> None:
        self.record = Record.from_stored(data)
        self.numbers = identifiers_of(self.record)
        self.description = profile.describe(self.record)

    @cached_property
    def title(self) -> list[str]:
        return _words(self.description.title)

    @cached_property
    def full_title(self) -> list[str]:
        return self.title + _words(self.description.subtitle)

    @cached_property
    def parts(self) -> list[str]:
        return _words(" ".join(value for field in self.record.get("245") for value in field.values("np")))

    @cached_property
    def names(self) -> set[str]:
        return {
            word for author in self.description.authors for word in _words(author.name) if word[1:].isalpha()
        }

    @cached_property
    def carrier(self) -> tuple[str, bool]:
        """The type of record, and whether it is electronic or a microform by the form of item in 008."""
        kind = self.record.leader[6:7]
        place = 29 if kind and kind in "efgkor" else 23
        return kind, self.record.first("008")[place : place + 1] in tuple("abcoqs")


def evidence(new: Book, old: Book, rules: Collection[str], *, same_mfn: bool, same_batch: bool) -> Evidence:
    a, b = new.numbers, old.numbers
    if "001" in rules:
        if a.control_number and a.control_number == b.control_number:
            if a.agency == b.agency != "" or (not (a.agency and b.agency) and _one_record(new, old)):
                return Evidence.CONTROL_NUMBER
        elif same_mfn and not same_batch and _one_record(new, old):
            return Evidence.CONTROL_NUMBER
    if "035" in rules and (a.oclc & b.oclc or (a.system & b.system and _one_record(new, old))):
        return Evidence.SYSTEM_NUMBER
    # Whoever made the file knows both records, and gave them different numbers.
    told_apart = same_batch and a.control_number and b.control_number and a.control_number != b.control_number
    if "isbn" in rules and a.isbns & b.isbns and not told_apart and _one_edition(new, old):
        return Evidence.ISBN
    return Evidence.NONE


def _one_record(new: Book, old: Book) -> bool:
    """Given a shared local number: whether one could be a corrected form of the other."""
    a, b = new.numbers, old.numbers
    if a.oclc & b.oclc or _mostly_same_fields(new.record, old.record):
        return True
    if not new.title:
        # A deletion often brings nothing but the number.
        return new.record.leader[5:6] == "d"
    if not _authors_agree(new, old) or (new.parts and old.parts and new.parts != old.parts):
        return False
    shorter = min(len(new.title), len(old.title))
    if shorter and _alike(new.title[:shorter], old.title[:shorter]):
        return True
    return bool(a.isbns & b.isbns and new.names & old.names)


def _one_edition(new: Book, old: Book) -> bool:
    """Given a shared ISBN: whether it is not another volume, edition or medium, nor a reused number."""
    a, b = new.description, old.description
    if not new.title:
        return new.record.leader[5:6] == "d"
    one_lacks_subtitle = not (a.subtitle and b.subtitle)
    editions = [re.findall(r"\d+", description.edition)[:1] for description in (a, b)]
    oclc = new.numbers.oclc, old.numbers.oclc
    return (
        (_alike(new.full_title, old.full_title) or (one_lacks_subtitle and _alike(new.title, old.title)))
        and new.parts == old.parts
        and new.carrier == old.carrier
        and _authors_agree(new, old)
        and not (all(editions) and editions[0] != editions[1])
        and not (a.year and b.year and abs(a.year - b.year) > 1)
        and not (all(oclc) and oclc[0].isdisjoint(oclc[1]))
    )


def _authors_agree(new: Book, old: Book) -> bool:
    if not (new.names and old.names) or new.names & old.names:
        return True
    return _alike(sorted(new.names), sorted(old.names))


def _alike(words: list[str], others: list[str]) -> bool:
    """The same words, but for one slip of the keyboard in a word long enough to tell."""
    if len(words) != len(others):
        return "".join(words) == "".join(others)
    differing = [pair for pair in zip(words, others, strict=True) if pair[0] != pair[1]]
    if len(differing) != 1:
        return not differing
    word, other = differing[0]
    return max(len(word), len(other)) >= 5 and (word + other).isalpha() and OSA.distance(word, other) == 1


def _mostly_same_fields(new: Record, old: Record) -> bool:
    a, b = ({field for field in record.fields if field.tag >= "010"} for record in (new, old))
    return len(a & b) >= max(6, 0.8 * max(len(a), len(b)))


def _words(text: str) -> list[str]:
    return re.findall(r"\w+[+#]*", fold(text.replace("&", " and ")))
