from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("jobs", "0003_long_arguments")]

    operations = [
        migrations.AddField(
            model_name="task", name="after", field=models.BigIntegerField(blank=True, null=True)
        )
    ]
