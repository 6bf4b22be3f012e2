import django.contrib.postgres.fields
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("runs", "0003_run_days"),
        ("scenarios", "0003_drawing_preview"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ObservedSet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("name", models.TextField()),
                ("size", models.BigIntegerField()),
                ("columns", models.JSONField(default=dict)),
                ("time_zone", models.TextField(blank=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("reading", "Reading"),
                            ("ready", "Ready"),
                            ("invalid", "Invalid"),
                        ],
                        default="reading",
                        max_length=10,
                    ),
                ),
                ("reading", models.PositiveIntegerField(default=1)),
                ("asked", models.DateTimeField(auto_now=True)),
                ("findings", models.JSONField(default=list)),
                (
                    "header",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                ("excerpt", models.JSONField(default=dict)),
                ("rows", models.PositiveIntegerField(default=0)),
                ("usable_rows", models.PositiveIntegerField(default=0)),
                ("days", models.PositiveIntegerField(default=0)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "content",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="scenarios.content"
                    ),
                ),
                (
                    "run",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        to="runs.run",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, to="scenarios.version"
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
    ]
