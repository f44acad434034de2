"""The functions that ask the catalogue. Without one, it is as if it were empty."""

from catalogue.isis.pft.functions import whole
from catalogue.isis.pft.view import DATA_CARET, Context, View


def fetch(context: Context, mfn: float) -> list[View]:
    record = context.fetch(whole(mfn)) if context.fetch and 1 <= mfn < 2**31 else None
    if record is None:
        return []
    view = View(record).unmarked()
    view.mfn = whole(mfn)
    return [view]


def lookup(context: Context, term: str) -> float:
    return float(context.lookup(term.replace(DATA_CARET, "^"))) if context.lookup and term else 0.0


def postings(context: Context, term: str) -> float:
    return float(context.postings(term.replace(DATA_CARET, "^"))) if context.postings and term else 0.0


def max_mfn(context: Context) -> float:
    """As in CISIS, the MFN that the next record would get."""
    return (context.max_mfn() if context.max_mfn else 0) + 1.0


def label(context: Context, text: str) -> str:
    return context.translate(text) if context.translate and text else text
