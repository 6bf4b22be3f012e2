from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("comparisons", "0003_status")]
    operations = [
        migrations.AddField("comparison", "stored_service", models.JSONField(default=dict)),
        migrations.AddField("sweep", "names", models.JSONField(default=list)),
    ]
