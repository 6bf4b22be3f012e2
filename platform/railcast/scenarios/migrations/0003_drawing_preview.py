import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scenarios", "0002_file_other_roles"),
    ]

    operations = [
        migrations.CreateModel(
            name="DrawingPreview",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "content_id",
                        "encoding",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("encoding", models.TextField(blank=True)),
                ("picture", models.JSONField()),
                (
                    "content",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="scenarios.content",
                    ),
                ),
            ],
        ),
    ]
