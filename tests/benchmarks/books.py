"""The records under test, reduced to what the queries are drawn from and the peers index."""

import random
import re
import unicodedata
from pathlib import Path

from catalogue.formats import open_records, write_records

FACETS = ("format", "author", "subject", "language", "year")
QUERY_KINDS = ("title", "author and title", "subject word", "phrase", "truncation")
_WORD = re.compile(r"[^\W\d_]{4,}")


def read(paths):
    for path in paths:
        with open_records(Path(path)) as source:
            yield from (reading.record for reading in source if reading.record)


def write(records, path):
    with path.open("wb") as file:
        file.writelines(
            write_records(records, "marc", report=lambda record, cause: print("left out:", cause))
        )
    return path


def book(leader, fixed, subfields):
    """`subfields(tags, codes)` gives a text for each such field, so that any MARC reader will do."""

    def texts(tags, codes):
        found = (
            unicodedata.normalize("NFC", text).strip(" /:;,.=") for text in subfields(tags.split(), codes)
        )
        return [text for text in found if text]

    return {
        "title": " ".join(texts("245", "abnp")),
        "person": texts("100", "a"),
        "author": texts("100 110 111 700 710 711", "abc"),
        "subject": texts("600 610 611 630 650 651", "ab"),
        "text": " ".join(texts("245 246 260 264 490 500 505 520 600 610 650 651 655 830 880", "abctvxyz")),
        "format": [leader[6:8]],
        "language": [fixed[35:38].strip() or "und"],
        "year": [fixed[7:11].strip() or "uuuu"],
    }


def as_book(record):
    def subfields(tags, codes):
        return [" ".join(field.values(codes)) for field in record.get(*tags)]

    return book(record.leader, record.first("008"), subfields)


def sample(records, size, rng):
    """A fair sample in one pass."""
    chosen = []
    for count, record in enumerate(records):
        if count < size:
            chosen.append(record)
        elif (place := rng.randrange(count + 1)) < size:
            chosen[place] = record
    rng.shuffle(chosen)
    return chosen


def draw_queries(books, each, seed=1):
    """(kind, text) pairs, `each` of every kind. No text comes twice."""
    rng, drawn = random.Random(seed), {}
    for kind in QUERY_KINDS:
        wanted = len(drawn) + each
        for one in rng.sample(books, len(books)):
            if len(drawn) < wanted and (text := _query(kind, one, rng)):
                drawn.setdefault(text, kind)
    return rng.sample([(kind, text) for text, kind in drawn.items()], len(drawn))


def _query(kind, one, rng):
    title = re.findall(r"[^\W_]+", one["title"].lower())
    long_words = _WORD.findall(one["title"].lower())
    subject_words = _WORD.findall(" ".join(one["subject"]).lower())
    if kind == "title":
        return " ".join(title[:12])
    if kind == "author and title" and one["person"] and long_words:
        return " ".join(_WORD.findall(one["person"][0].lower())[:1] + long_words[:3])
    if kind == "subject word" and subject_words:
        # Drawn from a record, so a word is as likely as it is common: these are the broad queries.
        return rng.choice(subject_words)
    if kind == "phrase" and len(title) > 2:
        start = rng.randrange(len(title) - 2)
        return f'"{" ".join(title[start : start + rng.choice([2, 3])])}"'
    if kind == "truncation" and long_words:
        return rng.choice(long_words)[: rng.choice([4, 5])] + "*"
    return None


def grown(paths, times):
    """The records `times` over. Each copy has its own numbers, and new words in titles and headings."""
    yield from read(paths)
    for copy in range(1, times):
        rng = random.Random(copy)
        ending = "".join(rng.choices("bdgklmnprstv", k=2)) + "aeiou"[copy % 5]
        for record in read(paths):
            record.fields = [
                _varied(field, copy, ending, rng) for field in record.fields if field.tag != "020"
            ]
            yield record


def _varied(field, copy, ending, rng):
    if field.tag in ("001", "010", "035", "050", "086") and field.text:
        return field._replace(
            text=re.sub(r"\d+", lambda found: f"{copy}{found[0]}{copy}", field.text, count=1) + "x"
        )
    is_heading = field.tag in ("100", "700", "650", "651", "490") and rng.random() < 0.5
    if (field.tag == "245" or is_heading) and (words := list(re.finditer(r"[^\W\d_]{5,}", field.text))):
        end = rng.choice(words).end()
        return field._replace(text=field.text[:end] + ending + field.text[end:])
    return field
