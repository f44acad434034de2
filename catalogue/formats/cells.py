"""ISBNs and languages as people type them into a spreadsheet, and as Excel hands them back."""

import re
from decimal import Decimal
from functools import cache

from babel import Locale
from babel.core import get_global
from stdnum import isbn

from catalogue.formats.columns import word_key
from catalogue.isbns import ISBN
from catalogue.record import Field

_EXPONENT = re.compile(r"(\d)[.,](\d{1,20})E\+?(\d{1,2})", re.IGNORECASE)
_GROUPED = re.compile(r"\d{1,3}(?:[,.'\s]\d{3}){2,4}")
# Where ISO 639-2 has two codes for a language, MARC uses these.
_BIBLIOGRAPHIC_CODES = "alb arm baq bur chi cze dut fre geo ger gre ice mac mao may per rum slo tib wel"
_NOT_IN_MARC = ("scc", "scr", "mol", "prp", "twi")


def whole_number(cell: str) -> str | None:
    """The digits of "9.780306406157E+12" or "1998.0"; None if Excel rounded some of them away."""
    if found := _EXPONENT.fullmatch(cell):
        exact = len(found[2]) >= int(found[3])
        return f"{Decimal(cell.replace(',', '.')):f}".partition(".")[0] if exact else None
    return re.sub(r"^(\d+)[.,]0$", r"\1", cell)


def isbn_fields(cell: str, repairs: list[str]) -> list[Field]:
    """An 020 for each number. One that is not valid goes into $z, where it matches nothing."""
    text = re.sub("[‐‑‒–—−]", "-", cell).lstrip("'")
    if _GROUPED.fullmatch(text):
        text = re.sub(r"\D", "", text)
    if found := _EXPONENT.fullmatch(text):
        # Up to two closing zeros are not shown; the check digit tells whether that is all.
        padded = (found[1] + found[2]).ljust(int(found[3]) + 1, "0")
        text = padded if padded.count("0", len(found[2]) + 1) <= 2 and isbn.is_valid(padded) else text
    digits = whole_number(text)
    if digits is None:
        repairs.append(f"Excel rounded the ISBN to {cell}; format the column as text and enter it again")
        return [Field.of("020", "  ", ("z", cell))]
    if re.fullmatch(r"\d{7,9}", digits) and isbn.is_valid(digits.zfill(10)):
        repairs.append(f"the ISBN {digits} had lost its leading zero")
        digits = digits.zfill(10)
    numbers = [isbn.compact(re.sub(r"\s", "", number)) for number in ISBN.findall(digits)]
    qualifier = re.search(r"\((.+)\)", cell) if len(numbers) == 1 else None
    fields = []
    for number in numbers or [cell]:
        is_valid = isbn.is_valid(number)
        if not is_valid:
            repairs.append(f"{number} is not a valid ISBN; it was kept as an invalid one")
        further = [("q", qualifier[1])] if qualifier else []
        fields.append(Field.of("020", "  ", ("a" if is_valid else "z", number), *further))
    return fields


def language_code(name: str) -> str | None:
    """The MARC code for "Nederlands", "Dutch", "nl" or "nld"."""
    return _language_codes().get(word_key(re.sub(r"^(\w\w)[-_]\w\w$", r"\1", name)))


@cache
def _language_codes() -> dict[str, str]:
    aliases = {long: short for long, short in get_global("language_aliases").items() if len(long) == 3}
    # Of several codes for one language, the last in Unicode's list is the general one.
    marc = {short: long for long, short in aliases.items() if len(short) == 2 and long not in _NOT_IN_MARC}
    marc |= {aliases[long]: long for long in _BIBLIOGRAPHIC_CODES.split()}
    codes: dict[str, str] = {}
    for reader in ("de", "fr", "pt", "es", "nl", "en"):
        for key, name in Locale(reader).languages.items():
            if code := marc.get(key, key if len(key) == 3 else ""):
                codes[word_key(name)] = codes[word_key(code)] = code
    codes |= {word_key(long): marc[short] for long, short in aliases.items() if short in marc}
    return codes | {word_key(short): long for short, long in marc.items()} | {"CASTELLANO": "spa"}
