"""The counters that tell every process what has changed."""

import uuid

from django.db import models


class CatalogueState(models.Model):
    """One row. Every writer updates it first, so changes commit in the order of their numbers."""

    # Renewed by a restore: an index built for another identity is never trusted.
    identity = models.UUIDField(default=uuid.uuid4)
    last_change = models.BigIntegerField(default=0)
    # Renewed whenever the profile's files or the fix scripts change.
    configuration = models.UUIDField(default=uuid.uuid4)
    # New records are numbered above this, so that they never take the MFN of one still being loaded.
    reserved_id = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return f"change {self.last_change}"

    @classmethod
    def load(cls) -> "CatalogueState":
        return cls.objects.get_or_create(pk=1)[0]

    @classmethod
    def lock(cls) -> "CatalogueState":
        """The row, held until the transaction ends. On SQLite, beginning the transaction took the lock."""
        return cls.objects.select_for_update().get_or_create(pk=1)[0]
