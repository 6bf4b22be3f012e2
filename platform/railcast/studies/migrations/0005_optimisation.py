import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("studies", "0004_capacity")]

    operations = [
        migrations.AlterField(
            model_name="study",
            name="kind",
            field=models.CharField(
                choices=[
                    ("calibration", "Calibration"),
                    ("advice", "Advice"),
                    ("capacity", "Capacity study"),
                    ("optimisation", "Optimisation"),
                ],
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="study", name="stage", field=models.TextField(blank=True, default="")
        ),
        migrations.AddField(
            model_name="study",
            name="best_so_far",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.CreateModel(
            name="OpenTrial",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("engine", models.TextField()),
                ("trial", models.TextField()),
                ("scores", models.TextField(blank=True)),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="studies.study",
                    ),
                ),
            ],
        ),
    ]
