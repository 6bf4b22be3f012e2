import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("schedules", "0002_trust"),
        ("studies", "0002_job"),
    ]

    operations = [
        migrations.AddField(
            model_name="assessment",
            name="recalibrate_days",
            field=models.PositiveSmallIntegerField(
                default=0, validators=[django.core.validators.MaxValueValidator(60)]
            ),
        ),
        migrations.AddField(
            model_name="outcome",
            name="recalibration",
            field=models.CharField(
                blank=True,
                choices=[
                    ("waiting", "Waiting"),
                    ("running", "Running"),
                    ("done", "Done"),
                    ("no_new_days", "No New Days"),
                    ("failed", "Failed"),
                ],
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="outcome",
            name="recalibration_note",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="outcome",
            name="study",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="studies.study",
            ),
        ),
    ]
