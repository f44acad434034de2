import uuid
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
