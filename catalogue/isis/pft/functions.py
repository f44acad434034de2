"""The string, number and date functions. Positions count from 1."""

import math
import re
from datetime import datetime

from catalogue.isis.pft.limits import MAX_TEXT, MAX_WIDTH, too_long
from catalogue.isis.pft.marking import plain
from catalogue.isis.pft.nodes import Place

_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?")
_DATE_STYLES = {
    "dateonly": "%d/%m/%y",
    "datetime": "%d/%m/%y %H:%M:%S",
    "1": "%m-%d-%y  %H:%M:%S",
    "2": "%m-%d-%y",
    "3": "%H:%M:%S",
}
_LARGEST = 2.0**53


def whole(number: float) -> int:
    if -_LARGEST < number < _LARGEST:
        return int(number)
    return 0 if math.isnan(number) else int(math.copysign(_LARGEST, number))


def divide(dividend: float, divisor: float) -> float:
    return dividend / divisor if divisor else 0.0


def val(text: str) -> float:
    found = _NUMBER.search(text)
    return float(found[0]) if found else 0.0


def _numbers(text: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text)] or [0.0]


def rsum(text: str) -> float:
    return sum(_numbers(text))


def rmin(text: str) -> float:
    return min(_numbers(text))


def rmax(text: str) -> float:
    return max(_numbers(text))


def ravr(text: str) -> float:
    return rsum(text) / len(_numbers(text))


def f(number: float, width: float | None = None, decimals: float | None = None) -> str:
    if width is None:
        return f"{number:16.10E}"
    size = min(max(whole(width), 0), MAX_WIDTH)
    if decimals is None:
        return f"{number: .{max(size - 6, 0)}E}".rjust(size)
    return f"{number:.{min(max(whole(decimals), 0), 100)}f}".rjust(size)


def padded(number: float, digits: float) -> str:
    return str(whole(number)).zfill(whole(digits))


def left(text: str, length: float) -> str:
    return text[: max(whole(length), 0)]


def right(text: str, length: float) -> str:
    return text[-whole(length) :] if whole(length) > 0 else ""


def mid(text: str, start: float, length: float) -> str:
    return left(text[max(whole(start), 1) - 1 :], length)


def ss(start: float, length: float, text: str) -> str:
    return mid(text, start, length)


def instr(text: str, part: str) -> float:
    return text.find(part) + 1.0 if part else 0.0


def replace(text: str, old: str, new: str, place: Place) -> str:
    readable, old = plain(text), plain(old)
    if not old or old not in readable:
        return text
    if len(text) + readable.count(old) * (len(new) - len(old)) > MAX_TEXT:
        too_long(place)
    if readable == text:
        return text.replace(old, new)
    pieces, start = [], 0
    for piece in readable.split(old):
        pieces.append(text[start : start + len(piece)])
        start += len(piece) + len(old)
    return new.join(pieces)


def has_type(test: float | str, text: str) -> float:
    """type(): a pattern of X (anything), A (a letter) and 9 (a digit), or the number of a kind of text."""
    if isinstance(test, str):
        return float(len(test) == len(text) and all(map(_fits, test, text)))
    number = _NUMBER.fullmatch(text.lstrip(" ").removeprefix("+"))
    kinds = {
        1: text.isalnum(),
        2: text.isalpha(),
        3: text.isdecimal(),
        4: bool(number and number[0].lstrip("-").isdecimal()),
        5: bool(number),
    }
    return float(not text or kinds.get(whole(test), False))


def _fits(wanted: str, character: str) -> bool:
    return {"X": True, "A": character.isalpha(), "9": character.isdecimal()}.get(
        wanted.upper(), wanted == character
    )


def kind_of_text(text: str) -> str:
    if not text:
        return ""
    return "N" if _NUMBER.fullmatch(text) else "A" if text.replace(" ", "a").isalpha() else "X"


def date(style: str = "") -> str:
    now = datetime.now()
    return now.strftime(_DATE_STYLES[style]) if style else _stamp(now)


def datex(seconds: float) -> str:
    # Windows refuses times before the second day of 1970 and after the year 3000.
    return _stamp(datetime.fromtimestamp(min(max(whole(seconds), 86_400), 32_000_000_000)))


def _stamp(moment: datetime) -> str:
    return f"{moment:%Y%m%d %H%M%S %w} {moment.timetuple().tm_yday - 1:3d}"


def seconds(text: str) -> float:
    digits = (text[:8] + text[9:15].strip()).ljust(14, "0")
    try:
        return datetime.strptime(digits, "%Y%m%d%H%M%S").timestamp()
    except (ValueError, OverflowError, OSError):
        return 0.0
