"""The CDS/ISIS formatting language (PFT): parsed to a tree, then compiled to a Python function."""

from catalogue.isis.pft.format import Format
from catalogue.isis.pft.view import DATA_CARET, Context, View

__all__ = ["DATA_CARET", "Context", "Format", "View"]
