from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scenarios", "0003_drawing_preview"),
    ]

    operations = [
        migrations.AddField(
            model_name="generation",
            name="streets",
            field=models.JSONField(default=dict),
        ),
    ]
