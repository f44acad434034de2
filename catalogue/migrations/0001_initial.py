import uuid

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="AuthorityChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("batch_id", models.BigIntegerField(db_index=True)),
                ("before", models.JSONField()),
                ("authority_after", models.TextField(blank=True)),
                ("made", models.DateTimeField(auto_now_add=True)),
            ],
        ),
        migrations.CreateModel(
            name="AutoNumber",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tag", models.CharField(max_length=5, unique=True)),
                ("last", models.CharField(default="0", max_length=20)),
                ("seen_change", models.BigIntegerField(default=0)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Backup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("made", models.DateTimeField()),
                ("place", models.TextField(verbose_name="where it went")),
                ("size", models.BigIntegerField()),
            ],
            options={
                "ordering": ["-made"],
                "default_permissions": ("add", "view"),
            },
        ),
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
                ("reserved_id", models.BigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="ExportRun",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("started", models.DateTimeField(auto_now_add=True)),
                ("user", models.CharField(max_length=150)),
                ("summary", models.TextField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("running", "Not finished"),
                            ("done", "Finished"),
                            ("broken", "Broken off: the file is incomplete"),
                        ],
                        default="running",
                        max_length=8,
                    ),
                ),
                ("left_out", models.PositiveIntegerField(default=0)),
                ("problems", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["-pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ExportTemplate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=80, unique=True)),
                (
                    "domain",
                    models.CharField(
                        choices=[("titles", "Title"), ("copies", "Copy"), ("subjects", "Thesaurus term")],
                        default="titles",
                        max_length=8,
                        verbose_name="repeats for each",
                    ),
                ),
                ("text", models.TextField(verbose_name="template")),
                (
                    "escaping",
                    models.CharField(
                        choices=[("none", "None"), ("xml", "XML"), ("html", "HTML"), ("csv", "CSV")],
                        default="none",
                        help_text="Applied to the values, never to the template's own text.",
                        max_length=4,
                    ),
                ),
                ("date_format", models.CharField(default="DD-MON-YYYY", max_length=60)),
                (
                    "extension",
                    models.CharField(
                        default="txt",
                        max_length=8,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z0-9]+\\Z", "Letters and digits only, without the dot."
                            )
                        ],
                        verbose_name="file ending",
                    ),
                ),
                (
                    "published",
                    models.BooleanField(
                        default=False,
                        help_text="Patrons can choose it among the downloads. They get public data only.",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="FixTable",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField(blank=True, verbose_name="tab_fix")),
            ],
            options={
                "verbose_name": "fix routines",
                "verbose_name_plural": "fix routines",
                "default_permissions": ("view", "change"),
            },
        ),
        migrations.CreateModel(
            name="HoldingsRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("identity", models.BigIntegerField()),
                ("link", models.BigIntegerField(db_index=True)),
                ("record_id", models.BigIntegerField(db_index=True, null=True)),
                ("batch_id", models.BigIntegerField(db_index=True)),
                ("data", models.TextField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ImportBatch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("is_fix", models.BooleanField(default=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Columns to choose"),
                            ("previewing", "Preparing the preview"),
                            ("ready", "Ready to confirm"),
                            ("running", "Running"),
                            ("stopped", "Stopped"),
                            ("done", "Done"),
                            ("undoing", "Being undone"),
                            ("undone", "Undone"),
                        ],
                        max_length=10,
                    ),
                ),
                ("background", models.BooleanField(default=False)),
                ("editor", models.TextField(blank=True)),
                ("undone_by", models.TextField(blank=True)),
                ("files", models.JSONField(default=list)),
                ("options", models.JSONField(default=dict)),
                ("signature", models.CharField(blank=True, max_length=64)),
                ("keeps_numbers", models.BooleanField(null=True)),
                ("file_index", models.IntegerField(default=0)),
                ("position", models.BigIntegerField(default=0)),
                ("progress", models.FloatField(default=0)),
                ("counts", models.JSONField(default=dict)),
                ("preview", models.JSONField(default=dict)),
                ("trouble", models.TextField(blank=True)),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("finished", models.DateTimeField(null=True)),
            ],
            options={
                "verbose_name": "import",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="ImportSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True)),
                ("options", models.JSONField(default=dict)),
            ],
            options={
                "verbose_name": "saved import settings",
                "verbose_name_plural": "saved import settings",
                "ordering": ["name"],
            },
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
            name="MatchKey",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "key", "record_id", blank=True, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("key", models.BigIntegerField()),
                ("record_id", models.BigIntegerField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ProfileBase",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=40)),
            ],
        ),
        migrations.CreateModel(
            name="ProfileFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True)),
                ("text", models.TextField(blank=True)),
                ("installed", models.TextField(blank=True, null=True)),
                ("modified", models.DateTimeField(auto_now=True)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="SignInAttempt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("client", models.CharField(max_length=64)),
                ("account", models.CharField(max_length=64)),
                ("time", models.DateTimeField(db_index=True)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="StoredScript",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="The name by which tab_fix calls it.", max_length=100, unique=True
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=200)),
                ("text", models.TextField(blank=True, verbose_name="script")),
            ],
            options={
                "verbose_name": "fix script",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Target",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True)),
                (
                    "protocol",
                    models.CharField(
                        choices=[("z3950", "Z39.50"), ("sru", "SRU")], default="z3950", max_length=5
                    ),
                ),
                (
                    "address",
                    models.CharField(
                        help_text="Z39.50: host:port/database. SRU: the base address, with http:// or https://.",
                        max_length=500,
                    ),
                ),
                ("user", models.CharField(blank=True, max_length=100, verbose_name="user name")),
                ("password", models.CharField(blank=True, max_length=200)),
                (
                    "timeout",
                    models.PositiveSmallIntegerField(
                        default=20,
                        help_text="Seconds.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(60),
                        ],
                        verbose_name="time-out",
                    ),
                ),
                (
                    "syntax",
                    models.CharField(
                        choices=[("marc21", "MARC 21"), ("unimarc", "UNIMARC")],
                        default="marc21",
                        max_length=7,
                        verbose_name="record syntax",
                    ),
                ),
                (
                    "latin1_terms",
                    models.BooleanField(
                        default=False,
                        help_text="For older servers that find nothing when a word has an accent.",
                        verbose_name="send search terms in Latin-1",
                    ),
                ),
                (
                    "isbn_index",
                    models.CharField(default="bath.isbn", max_length=60, verbose_name="ISBN index"),
                ),
                ("title_index", models.CharField(default="dc.title", max_length=60)),
                ("author_index", models.CharField(default="dc.creator", max_length=60)),
                (
                    "fix",
                    models.CharField(blank=True, help_text="Runs after the Z39 routine.", max_length=200),
                ),
                (
                    "conversion",
                    models.TextField(
                        blank=True,
                        help_text="Lines of tag:format. When empty, the profile's filter is used.",
                        verbose_name="conversion filter",
                    ),
                ),
            ],
            options={
                "verbose_name": "copy cataloguing target",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="ImportNote",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("failed", "Not loaded"),
                            ("rejected", "Rejected"),
                            ("repaired", "Repaired"),
                            ("remark", "Remark"),
                            ("left_alone", "Left alone"),
                        ],
                        max_length=10,
                    ),
                ),
                ("file", models.TextField(blank=True)),
                ("position", models.BigIntegerField(null=True)),
                ("control_number", models.TextField(blank=True)),
                ("message", models.TextField()),
                ("raw", models.BinaryField(default=b"")),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="notes",
                        to="catalogue.importbatch",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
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
                ("control_number", models.TextField(blank=True)),
                ("title", models.TextField(blank=True)),
                ("fmt", models.CharField(blank=True, max_length=2, verbose_name="format")),
                ("suppressed", models.BooleanField(default=False, verbose_name="hidden from patrons")),
                ("deleted", models.BooleanField(default=False)),
                ("change", models.BigIntegerField(unique=True)),
                ("created", models.DateTimeField()),
                ("modified", models.DateTimeField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("created", "Created"),
                            ("edited", "Edited"),
                            ("deleted", "Deleted"),
                            ("restored", "Restored"),
                            ("imported", "Imported"),
                            ("fixed", "Fixed"),
                            ("undone", "Batch undone"),
                        ],
                        default="created",
                        editable=False,
                        max_length=8,
                    ),
                ),
                ("editor", models.TextField(blank=True, editable=False)),
                ("batch_id", models.BigIntegerField(db_index=True, editable=False, null=True)),
                ("data", models.TextField()),
            ],
            options={
                "verbose_name": "record",
                "indexes": [
                    models.Index(
                        fields=["id", "modified", "fmt", "suppressed", "deleted"], name="record_harvest"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="RecordVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("suppressed", models.BooleanField()),
                ("deleted", models.BooleanField()),
                ("change", models.BigIntegerField()),
                ("modified", models.DateTimeField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("created", "Created"),
                            ("edited", "Edited"),
                            ("deleted", "Deleted"),
                            ("restored", "Restored"),
                            ("imported", "Imported"),
                            ("fixed", "Fixed"),
                            ("undone", "Batch undone"),
                        ],
                        max_length=8,
                    ),
                ),
                ("editor", models.TextField(blank=True)),
                ("batch_id", models.BigIntegerField(db_index=True, null=True)),
                ("replaced_by", models.BigIntegerField(null=True)),
                ("data", models.TextField()),
                (
                    "stored",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="versions",
                        to="catalogue.storedrecord",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ThesaurusTerm",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("label", models.CharField(max_length=500, verbose_name="term")),
                ("key", models.TextField(db_index=True, editable=False)),
                ("filing", models.BinaryField(db_index=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("topic", "Topic"),
                            ("place", "Place"),
                            ("period", "Period"),
                            ("genre", "Genre or form"),
                            ("person", "Person or family"),
                            ("body", "Corporate body"),
                            ("meeting", "Meeting"),
                            ("title", "Title or series"),
                        ],
                        default="topic",
                        max_length=10,
                    ),
                ),
                (
                    "vocabulary",
                    models.CharField(
                        default="LOCAL",
                        help_text="LOCAL for your own terms, or a code such as LCSH or MESH.",
                        max_length=40,
                    ),
                ),
                (
                    "scope_note",
                    models.TextField(blank=True, help_text="How the term is used. Patrons see this."),
                ),
                ("note", models.TextField(blank=True, verbose_name="staff note")),
                ("class_marks", models.TextField(blank=True, help_text="One a line.")),
                ("authority", models.TextField(blank=True, editable=False)),
                (
                    "control_number",
                    models.CharField(blank=True, db_index=True, editable=False, max_length=200),
                ),
                ("edited", models.DateTimeField(editable=False, null=True)),
            ],
            options={
                "verbose_name": "thesaurus term",
                "ordering": ["filing", "id"],
                "constraints": [
                    models.UniqueConstraint(fields=("key", "kind", "vocabulary"), name="one_term_a_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="ThesaurusLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "relation",
                    models.CharField(
                        choices=[("broader", "Broader"), ("related", "Related"), ("use", "Use")],
                        max_length=10,
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="links_from",
                        to="catalogue.thesaurusterm",
                    ),
                ),
                (
                    "stated_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="links_stated",
                        to="catalogue.thesaurusterm",
                    ),
                ),
                (
                    "target",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="links_to",
                        to="catalogue.thesaurusterm",
                    ),
                ),
            ],
        ),
    ]
