from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0010_passengers"),
    ]

    operations = [
        migrations.AddField(
            model_name="linevisits",
            name="efforts",
            field=models.BinaryField(db_default=b""),
        ),
        migrations.AddField(
            model_name="linevisits",
            name="hindrance_kwh",
            field=models.BinaryField(db_default=b""),
        ),
    ]
