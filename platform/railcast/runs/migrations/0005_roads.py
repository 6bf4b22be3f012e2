import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0004_dispatching"),
    ]

    operations = [
        migrations.CreateModel(
            name="RoadTotals",
            fields=[
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="runs.run",
                    ),
                ),
                ("kpis", models.BinaryField()),
                ("sensor_counts", models.BinaryField()),
                ("gridlocks", models.JSONField()),
                ("counts", models.JSONField()),
            ],
        ),
        migrations.AddField(
            model_name="replication",
            name="road_kpis",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.FloatField(), default=list, size=None
            ),
        ),
        migrations.CreateModel(
            name="RoadReplication",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "run_id",
                        "number",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("number", models.IntegerField()),
                ("arrays", models.BinaryField()),
                ("counts", models.JSONField()),
                ("gridlocks", models.JSONField()),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, to="runs.run"
                    ),
                ),
            ],
        ),
    ]
