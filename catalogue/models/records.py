"""Records as the database keeps them."""

from django.db import models

from catalogue.record import Record


class StoredRecord(models.Model):
    """The present version of a bibliographic record. Write it through `catalogue.store` only."""

    data = models.TextField()
    control_number = models.TextField(blank=True)
    title = models.TextField(blank=True)
    suppressed = models.BooleanField("hidden from patrons", default=False)
    # A deleted record keeps its row, as the tombstone that harvesters and the index need.
    deleted = models.BooleanField(default=False)
    # The change log: the number of this record's latest change. Whoever has applied the changes up to
    # n catches up by reading the rows above n.
    change = models.BigIntegerField(unique=True)
    created = models.DateTimeField()
    modified = models.DateTimeField()

    class Meta:
        verbose_name = "record"

    def __str__(self) -> str:
        return self.title or f"Record {self.pk}"

    @property
    def record(self) -> Record:
        return Record.from_stored(self.data, self.pk)
