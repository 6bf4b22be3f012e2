import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0009_job"),
    ]

    operations = [
        migrations.AddField(
            model_name="linevisits",
            name="loads",
            field=models.BinaryField(db_default=b""),
        ),
        migrations.AddField(
            model_name="run",
            name="passengers",
            field=models.JSONField(default=dict),
        ),
        migrations.CreateModel(
            name="PassengerReplication",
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
                ("travels", models.BinaryField()),
                ("counts", models.JSONField()),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, to="runs.run"
                    ),
                ),
            ],
        ),
    ]
