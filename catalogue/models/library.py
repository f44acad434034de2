"""How the library presents itself to patrons."""

from django.core.validators import RegexValidator
from django.db import models


class Library(models.Model):
    """One row. The logo is kept in it, so that backups and every web host have it."""

    name = models.CharField(max_length=120, blank=True)
    welcome = models.TextField(
        "welcome text",
        max_length=5000,
        blank=True,
        help_text="Shown on the home page. A blank line starts a paragraph; web addresses become links.",
    )
    email = models.EmailField("e-mail address", blank=True, help_text="Public: shown on every page.")
    colour = models.CharField(
        max_length=7,
        default="#1d5c63",
        validators=[RegexValidator(r"^#[0-9a-fA-F]{6}\Z", "Give a colour as #rrggbb.")],
        help_text="For links and buttons. It is made darker or lighter where text would be hard to read.",
    )
    logo = models.BinaryField(default=b"")
    logo_type = models.CharField(max_length=20, blank=True, editable=False)
    modified = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name = "library name and appearance"
        verbose_name_plural = "library name and appearance"

    def __str__(self) -> str:
        return self.name or "Library catalogue"

    @property
    def version(self) -> str:
        """Part of the stylesheet's and the logo's address, so that browsers keep them until they change."""
        return str(int(self.modified.timestamp() * 1000)) if self.modified else "0"

    @classmethod
    def load(cls) -> "Library":
        """The settings, or the defaults while staff have saved none. Never writes."""
        return next(iter(cls.objects.defer("logo").filter(pk=1)), None) or cls(pk=1)
