import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0003_run_days"),
    ]

    operations = [
        migrations.AddField(
            model_name="run", name="dispatch", field=models.JSONField(default=dict)
        ),
        migrations.CreateModel(
            name="DispatchLog",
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
                ("occupations", models.JSONField()),
                ("decisions", models.JSONField()),
            ],
        ),
    ]
