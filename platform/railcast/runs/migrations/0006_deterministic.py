from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0005_roads"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="is_deterministic",
            field=models.BooleanField(default=False),
        ),
    ]
