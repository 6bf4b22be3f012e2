from django.db import migrations

# No query searches these arrays, and each automatic ANALYZE of them took a core for seconds.
_COLUMNS = ("times", "distances", "speeds", "accelerations")


class Migration(migrations.Migration):
    dependencies = [("runs", "0011_efforts")]

    operations = [
        migrations.RunSQL(
            [f"ALTER TABLE runs_motion ALTER {column} SET STATISTICS 0" for column in _COLUMNS],
            migrations.RunSQL.noop,
        )
    ]
