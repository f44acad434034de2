"""The counters that tell every process what has changed."""

import uuid

from django.db import connection, models

_COLUMNS = ("id", "identity", "last_change", "configuration", "reserved_id")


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
        """In plain SQL, because every search asks, and building the query would cost most of the time."""
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {', '.join(_COLUMNS)} FROM {cls._meta.db_table} WHERE id = 1")
            row = cursor.fetchone()
        if row is None:
            return cls.objects.get_or_create(pk=1)[0]
        # SQLite returns a UUID as text.
        values = [value if isinstance(value, int) else uuid.UUID(str(value)) for value in row]
        return cls.from_db(connection.alias, _COLUMNS, values)

    @classmethod
    def lock(cls) -> "CatalogueState":
        """The row, held until the transaction ends. On SQLite, beginning the transaction took the lock."""
        return cls.objects.select_for_update().get_or_create(pk=1)[0]
