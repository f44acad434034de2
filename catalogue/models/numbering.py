"""The counters behind auto-numbered fields."""

from django.db import models


class AutoNumber(models.Model):
    """The highest number that a field has held, in the records up to one change."""

    tag = models.CharField(max_length=5, unique=True)
    # Text, to keep leading zeros.
    last = models.CharField(max_length=20, default="0")
    seen_change = models.BigIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"field {self.tag}: {self.last}"
