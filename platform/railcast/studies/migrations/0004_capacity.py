from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("studies", "0003_more_observed")]

    operations = [
        migrations.AlterField(
            model_name="study",
            name="kind",
            field=models.CharField(
                choices=[
                    ("calibration", "Calibration"),
                    ("advice", "Advice"),
                    ("capacity", "Capacity study"),
                ],
                max_length=20,
            ),
        ),
    ]
