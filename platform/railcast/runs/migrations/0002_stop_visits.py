"""Shows the packed stop visits as rows, for whoever queries the database. Missed ones have none."""

from django.db import migrations

_UNPACKED = """nullif(('x' || encode(substring(packed.{} FROM 4 * (trip.place + call.number::int) - 3 FOR 4),
    'hex'))::bit(32)::int, -2147483648) / 1000::float8"""

_VIEW = f"""
CREATE VIEW stop_visits AS
SELECT run.id AS run, packed.replication, trip.name AS trip, trip.line, call.stop,
    call.scheduled_arrival, call.scheduled_departure,
    {_UNPACKED.format("arrivals")} AS arrival, {_UNPACKED.format("departures")} AS departure,
    call.number AS stop_sequence
FROM runs_run run
JOIN runs_linevisits packed ON packed.run_id = run.id
JOIN scenarios_trip trip
    ON trip.generation_id = run.generation_id AND trip.line_number = packed.line_number,
unnest(trip.stops, trip.arrivals, trip.departures) WITH ORDINALITY
    AS call (stop, scheduled_arrival, scheduled_departure, number)
WHERE {_UNPACKED.format("arrivals")} IS NOT NULL
"""


def _uncompressed(table: str, *columns: str) -> migrations.RunSQL:
    """Times hardly compress, and trying costs more than writing them."""
    changes = ", ".join(f"ALTER {column} SET STORAGE EXTERNAL" for column in columns)
    return migrations.RunSQL(f"ALTER TABLE {table} {changes}", migrations.RunSQL.noop)


class Migration(migrations.Migration):
    dependencies = [("runs", "0001_initial")]
    operations = [
        _uncompressed("runs_linevisits", "arrivals", "departures", "halts", "hindrances"),
        _uncompressed("runs_motion", "times", "distances", "speeds", "accelerations"),
        migrations.RunSQL(_VIEW, "DROP VIEW stop_visits"),
    ]
