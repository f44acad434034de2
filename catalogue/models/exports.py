"""Export templates, and what came of the exports made in the admin."""

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models

from catalogue.errors import SourceError
from catalogue.olstf.dates import DEFAULT_DATE_FORMAT, DateFormatError
from catalogue.olstf.template import Template


class ExportTemplate(models.Model):
    name = models.CharField(max_length=80, unique=True)
    domain = models.CharField(
        "repeats for each",
        max_length=8,
        default="titles",
        choices={"titles": "Title", "copies": "Copy", "subjects": "Thesaurus term"},
    )
    text = models.TextField("template")
    escaping = models.CharField(
        max_length=4,
        default="none",
        choices={"none": "None", "xml": "XML", "html": "HTML", "csv": "CSV"},
        help_text="Applied to the values, never to the template's own text.",
    )
    date_format = models.CharField(max_length=60, default=DEFAULT_DATE_FORMAT)
    extension = models.CharField(
        "file ending",
        max_length=8,
        default="txt",
        validators=[RegexValidator(r"^[A-Za-z0-9]+\Z", "Letters and digits only, without the dot.")],
    )
    published = models.BooleanField(
        default=False, help_text="Patrons can choose it among the downloads. They get public data only."
    )

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def compiled(self) -> Template:
        return Template(
            self.text,
            name=self.name,
            domain=self.domain,
            escaping=self.escaping,
            date_format=self.date_format,
        )

    def clean(self) -> None:
        if self.published and self.domain == "subjects":
            raise ValidationError({"published": "Patrons download titles and copies, not the thesaurus."})
        try:
            self.compiled()
        except SourceError as error:
            raise ValidationError(
                {"text": f"Line {error.line}, column {error.column}: {error.cause}"}
            ) from None
        except DateFormatError as error:
            raise ValidationError({"date_format": f"Character {error.offset + 1}: {error}"}) from None


class ExportRun(models.Model):
    """A download cannot say what it left out once it has begun, so the export page tells it from here."""

    started = models.DateTimeField(auto_now_add=True)
    user = models.CharField(max_length=150)
    summary = models.TextField()
    state = models.CharField(
        max_length=8,
        default="running",
        choices={
            "running": "Not finished",
            "done": "Finished",
            "broken": "Broken off: the file is incomplete",
        },
    )
    left_out = models.PositiveIntegerField(default=0)
    problems = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.summary
