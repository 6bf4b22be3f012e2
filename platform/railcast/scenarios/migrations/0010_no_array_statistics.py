from django.db import migrations

# No query searches these arrays, and they took most of the time of each automatic ANALYZE.
_COLUMNS = ("stops", "arrivals", "departures", "metres", "timing_points")


class Migration(migrations.Migration):
    dependencies = [("scenarios", "0009_backdrop")]

    operations = [
        migrations.RunSQL(
            [f"ALTER TABLE scenarios_trip ALTER {column} SET STATISTICS 0" for column in _COLUMNS],
            migrations.RunSQL.noop,
        )
    ]
