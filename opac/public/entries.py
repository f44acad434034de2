"""Records as lines in a list."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.urls import reverse
from django.utils.html import escape
from django.utils.safestring import mark_safe

from catalogue.description import Description
from catalogue.profiles import Profile
from catalogue.record import Record
from opac.public.labels import Icon, Link, heading_text, icon, term_url

Highlighter = Callable[[str], list[tuple[str, bool]]]

MOST_AUTHORS = 3
LONGEST_TITLE = 220
LONGEST_IMPRINT = 60


@dataclass(slots=True)
class Entry:
    """Texts that may hold <mark> are escaped already. `id` is text, so that no locale groups its digits."""

    id: str
    url: str
    title: str
    original_title: str
    authors: list[Link]
    more_authors: bool
    imprint: str
    year: str
    icons: list[Icon]
    call_number: str
    location: str
    online: str
    matched: str


def full_title(description: Description) -> str:
    return ": ".join(filter(None, (description.title, description.subtitle)))


def icons_for(description: Description) -> list[Icon]:
    return [icon(name) for name in description.icons or [""]]


def entries(records: Iterable[Record], profile: Profile, highlight: Highlighter | None = None) -> list[Entry]:
    record_url, search_url = reverse("record", args=[0])[:-1], reverse("search")

    def marked(text: str) -> str:
        if not (highlight and text):
            return text
        pieces = highlight(text)
        return mark_safe(
            "".join(f"<mark>{escape(piece)}</mark>" if hit else escape(piece) for piece, hit in pieces)
        )

    def entry(record: Record) -> Entry:
        about = profile.describe(record)
        title, original_title = (
            marked(_shortened(full_title(about))),
            marked(_shortened(about.original_title)),
        )
        authors = [
            Link(marked(name.name), name.term and term_url(name.term, search_url))
            for name in about.authors[:MOST_AUTHORS]
        ]
        shown = (title, original_title, *(author.label for author in authors))
        unexplained = highlight and not any("<mark>" in text for text in shown)
        imprint = (str(about.year or about.date), about.publisher, about.edition)
        copy = about.copies[0] if about.copies else None
        return Entry(
            id=str(record.number),
            url=f"{record_url}{record.number}",
            title=title,
            original_title=original_title,
            authors=authors,
            more_authors=len(about.authors) > MOST_AUTHORS,
            imprint=" · ".join(_isolated(_shortened(part, LONGEST_IMPRINT)) for part in imprint if part),
            year=str(about.year or ""),
            icons=icons_for(about),
            call_number=about.call_number,
            location=copy.location if copy else "",
            online=next((link.url for link in about.links if link.is_resource), ""),
            matched=_elsewhere(about, marked) if unexplained else "",
        )

    return [entry(record) for record in records]


def _shortened(text: str, longest: int = LONGEST_TITLE) -> str:
    return text if len(text) <= longest else text[:longest].rsplit(" ", 1)[0].rstrip(" ,;:") + "…"


def _isolated(text: str) -> str:
    """What <bdi> does: a right-to-left name must not swap places with the text beside it."""
    return text if text.isascii() else f"\u2068{text}\u2069"


def _elsewhere(about: Description, marked: Callable[[str], str]) -> str:
    """Why a record was found, when its title and authors do not show it."""
    subjects = (marked(heading_text(subject)) for subject in about.subjects[:12])
    found = next((text for text in subjects if "<mark>" in text), "")
    if not found and "<mark>" in (summary := marked(_shortened(about.summary))):
        return summary
    return found
