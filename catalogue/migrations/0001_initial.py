import uuid

import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="CatalogueState",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("identity", models.UUIDField(default=uuid.uuid4)),
                ("last_change", models.BigIntegerField(default=0)),
                ("configuration", models.UUIDField(default=uuid.uuid4)),
            ],
        ),
        migrations.CreateModel(
            name="Library",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=120)),
                (
                    "welcome",
                    models.TextField(
                        blank=True,
                        help_text="Shown on the home page. A blank line starts a paragraph; web addresses become links.",
                        max_length=5000,
                        verbose_name="welcome text",
                    ),
                ),
                (
                    "email",
                    models.EmailField(
                        blank=True,
                        help_text="Public: shown on every page.",
                        max_length=254,
                        verbose_name="e-mail address",
                    ),
                ),
                (
                    "colour",
                    models.CharField(
                        default="#1d5c63",
                        help_text="For links and buttons. It is made darker or lighter where text would be hard to read.",
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^#[0-9a-fA-F]{6}\\Z", "Give a colour as #rrggbb."
                            )
                        ],
                    ),
                ),
                ("logo", models.BinaryField(default=b"")),
                ("logo_type", models.CharField(blank=True, editable=False, max_length=20)),
                ("modified", models.DateTimeField(auto_now=True)),
            ],
            options={
                "verbose_name": "library name and appearance",
                "verbose_name_plural": "library name and appearance",
            },
        ),
        migrations.CreateModel(
            name="StoredRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("data", models.TextField()),
                ("control_number", models.TextField(blank=True)),
                ("title", models.TextField(blank=True)),
                ("suppressed", models.BooleanField(default=False, verbose_name="hidden from patrons")),
                ("deleted", models.BooleanField(default=False)),
                ("change", models.BigIntegerField(unique=True)),
                ("created", models.DateTimeField()),
                ("modified", models.DateTimeField()),
            ],
            options={
                "verbose_name": "record",
            },
        ),
    ]
