from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("comparisons", "0004_service")]
    operations = [
        migrations.AddField("comparison", "stored_passengers", models.JSONField(default=dict)),
    ]
