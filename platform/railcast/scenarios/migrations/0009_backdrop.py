from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scenarios", "0008_content_pieces"),
    ]

    operations = [
        migrations.AddField(
            model_name="generation",
            name="backdrop",
            field=models.TextField(blank=True, db_default=""),
        ),
    ]
