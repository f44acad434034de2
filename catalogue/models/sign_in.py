"""Recent wrong passwords. They are in the database, so that every web process counts the same ones."""

from django.db import models


class SignInAttempt(models.Model):
    # Keyed hashes: a name typed here by mistake may be a password.
    client = models.CharField(max_length=64)
    account = models.CharField(max_length=64)
    time = models.DateTimeField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Attempt at {self.time}"
