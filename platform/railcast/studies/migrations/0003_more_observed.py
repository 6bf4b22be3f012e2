from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("observations", "0002_job"),
        ("studies", "0002_job"),
    ]

    operations = [
        migrations.AddField(
            model_name="study",
            name="more_observed",
            field=models.ManyToManyField(
                blank=True, related_name="+", to="observations.observedset"
            ),
        ),
    ]
