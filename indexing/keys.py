"""Keys: whole titles, names and numbers, reduced to what does not depend on how they are written."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from hashlib import blake2b

from stdnum import ean, isbn

from catalogue.folding import fold
from indexing.words import ARTICLES, words


class KeyKind(IntEnum):
    FULL_TITLE = 0  # with its subtitle, if it has one
    MAIN_TITLE = 1  # without its subtitle
    FILING_TITLE = 2  # either, without the article
    OTHER_TITLE = 3
    SURNAME = 4
    AUTHOR = 5
    SUBJECT = 6
    SERIES = 7
    IDENTIFIER = 8
    CALL_NUMBER = 9
    CALL_NUMBER_START = 10
    WORK = 11  # what the editions of one work share


KIND_BITS = 15

_NUMBER_PARTS = re.compile(r"[^\W\d_]+|\d+")
_LABEL = re.compile(r"^\s*(?:E-?)?IS[BS]N(?:-?1[03]\b)?\s*:?")
_ISBN = re.compile(r"\s*((?:97[89][- ]?)?(?:\d[- ]?){9}[\dX])(?![\dX])")
_MAX_CALL_NUMBER_PARTS = 12


def key_hash(key: str) -> int:
    """Sixty-four bits, of which the lowest (KIND_BITS) are left empty for the key's kind."""
    return int.from_bytes(blake2b(key.encode(), digest_size=8).digest()) & ~KIND_BITS


def text_key(found: Sequence[str]) -> str:
    """Words run together, so that "U.S.A." is "USA" and "Pride & prejudice" is "Pride and prejudice"."""
    return "".join([word for word in found if word != "AND"] if "AND" in found else found)


def without_article(found: Sequence[str]) -> Sequence[str]:
    return found[1:] if len(found) > 1 and found[0] in ARTICLES else found


def title_keys(title: str, subtitle: str, filing_title: str) -> list[tuple[str, KeyKind]]:
    main, rest = words(fold(title)), text_key(words(fold(subtitle)))
    whole = text_key(main)
    keys = {whole: KeyKind.MAIN_TITLE, whole + rest: KeyKind.FULL_TITLE}
    for filing in (without_article(main), main if filing_title == title else words(fold(filing_title))):
        keys.setdefault(text_key(filing), KeyKind.FILING_TITLE)
        keys.setdefault(text_key(filing) + rest, KeyKind.FILING_TITLE)
    return [(key, kind) for key, kind in keys.items() if key]


def work_keys(author: str, titles: Iterable[str]) -> list[tuple[str, KeyKind]]:
    author = text_key(words(fold(author)))
    found = {text_key(without_article(words(fold(title)))) for title in titles}
    return [(f"{author}/{title}", KeyKind.WORK) for title in found if title]


def heading_keys(folded: str, found: Sequence[str], role: str) -> list[tuple[str, KeyKind]]:
    """The keys of a heading with this role, given its words."""
    if role == "title":
        return [(text_key(without_article(found)), KeyKind.OTHER_TITLE)]
    if role == "author":
        surname, comma, _ = folded.partition(",")
        whole = [(text_key(found), KeyKind.AUTHOR)]
        return [*whole, (text_key(words(surname)), KeyKind.SURNAME)] if comma else whole
    kind = {"subject": KeyKind.SUBJECT, "series": KeyKind.SERIES}.get(role)
    return [(text_key(found), kind)] if kind else []


def identifier_key(folded: str) -> str:
    """Letters and digits alone; an ISBN in its 13-digit form, without its label or qualifier."""
    folded = _LABEL.sub("", folded)
    if found := _ISBN.match(folded):
        number = isbn.compact(found[1])
        if len(number) == 13:
            return number
        if isbn.is_valid(number):
            return f"978{number[:9]}{ean.calc_check_digit('978' + number[:9])}"
    return "".join(_NUMBER_PARTS.findall(folded))


def call_number_key(folded: str) -> str:
    """ "QA76.73.C15" and "qa 76.73 .c15" both give "QA 76 73 C 15"."""
    return " ".join(_NUMBER_PARTS.findall(folded))


def call_number_keys(folded: str) -> list[tuple[str, KeyKind]]:
    """The call number and its beginnings, since patrons leave off the year or the last cutter."""
    parts = _NUMBER_PARTS.findall(folded)
    ends = range(2, min(len(parts), _MAX_CALL_NUMBER_PARTS))
    starts = [(" ".join(parts[:end]), KeyKind.CALL_NUMBER_START) for end in ends if parts[end - 1].isdigit()]
    return [(" ".join(parts), KeyKind.CALL_NUMBER), *starts]
