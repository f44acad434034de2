"""The base of every miniopac command."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError

from catalogue.errors import InputError


class CatalogueCommand(BaseCommand):
    """Turns bad input and file trouble into a message and exit status 1."""

    requires_system_checks: list[str] = []
    needs_site = True

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except InputError as error:
            raise CommandError(str(error)) from error
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise CommandError(f"{place}{error.strerror or error}") from error
