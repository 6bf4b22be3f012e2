"""The timetable's visits as a frame, to which observed and simulated times are both joined."""

import numpy as np
import polars as pl

from simcore.kpis.schedule import Schedule
from simcore.model.records import as_array
from simcore.scenario.scenario import Scenario


def planned_calls(scenario: Scenario, schedule: Schedule) -> pl.DataFrame:
    """Stops go by the drawing's ids, as in the tables that calibration writes."""
    drawn = [scenario.inputs.stop_map.resolve(stop) for stop in schedule.stop_names]
    frame = pl.DataFrame(
        {
            "trip": pl.Series(schedule.trip_names).gather(schedule.trips),
            "line": pl.Series(schedule.line_names).gather(schedule.lines),
            "stop": pl.Series(drawn).gather(schedule.stops),
            "due": schedule.due,
            "planned_arrival": schedule.arrivals,
            "planned_departure": schedule.departures,
            "is_first": schedule.is_first,
            "is_last": schedule.is_last,
            "holds": np.isfinite(as_array(scenario.model.visits)["earliest_departure"]),
            "metres": schedule.since_stop_before(schedule.metres, schedule.metres),
        }
    )
    before = pl.when(~pl.col("is_first")).then(pl.col("stop").shift())
    return frame.with_row_index("visit").with_columns(before=before)


def intervals_of(planned: pl.DataFrame) -> pl.DataFrame:
    """Each pair of stops that some trip calls at in a row, with its length."""
    pairs = planned.drop_nulls("before").group_by("before", "stop", maintain_order=True)
    return pairs.agg(pl.col("metres").median())
