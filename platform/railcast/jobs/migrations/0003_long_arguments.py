from django.db import migrations, models
from django.db.models.functions import MD5


class Migration(migrations.Migration):
    dependencies = [("jobs", "0002_tasks")]

    operations = [
        migrations.RemoveConstraint(model_name="errand", name="one_errand"),
        migrations.AddConstraint(
            model_name="errand",
            constraint=models.UniqueConstraint(
                models.F("version"), models.F("kind"), MD5("argument"), name="one_errand"
            ),
        ),
    ]
