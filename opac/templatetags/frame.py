"""What every public page has around its content."""

from typing import Any

from django import template
from django.conf import settings
from django.db import DatabaseError
from django.utils.translation import get_language, gettext

from catalogue.models.library import Library

register = template.Library()


@register.simple_tag(takes_context=True)
def site_frame(context: template.Context) -> dict[str, Any]:
    """Works without a request and without the database, because the error pages use it too."""
    try:
        library = Library.load()
    except DatabaseError:
        library = Library()
    return {
        "library": library,
        "name": library.name or gettext("Library catalogue"),
        "version": int(library.modified.timestamp() * 1000) if library.modified else 0,
        "language": get_language(),
        "languages": settings.LANGUAGES,
    }
