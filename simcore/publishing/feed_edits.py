"""The cells and rows to change in each of a feed's tables."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

from simcore.clock import format_clock, parse_clock
from simcore.publishing.feed_trips import FeedTrip
from simcore.publishing.headways import Template
from simcore.publishing.rewriting import Cells, TableEdit

_TRIP = ("trip_id",)


def feed_edits(
    old: Mapping[str, FeedTrip],
    new: Mapping[str, Sequence[FeedTrip]],
    templates: Mapping[str, Sequence[Template]],
) -> dict[str, TableEdit]:
    """`new` has the trips that take the place of each old one, and `templates` its headways."""

    def differ(name: str, *, in_calls: bool) -> bool:
        if [trip.name for trip in new[name]] != [name]:
            return True
        [trip] = new[name]
        return not trip.has_calls_of(old[name]) if in_calls else trip.block != old[name].block

    def of_trip(row: Cells) -> list[Cells]:
        return [{"trip_id": trip.name, "block_id": trip.block} for trip in new[row["trip_id"]]]

    def of_call(row: Cells) -> list[Cells]:
        return [_call(row, trip) for trip in new[row["trip_id"]]]

    def of_translation(row: Cells) -> list[Cells]:
        return [] if row.get("table_name") in ("trips", "stop_times") else [{}]

    listed, timed = ({n for n in new if differ(n, in_calls=each)} for each in (False, True))
    gone = {name for name, trips in new.items() if all(trip.name != name for trip in trips)}
    has_blocks = any(trip.block for name in listed for trip in new[name])
    has_points = any(trip.timepoints for name in timed for trip in new[name])
    edits = {
        "trips": TableEdit(_TRIP, listed, of_trip, ["block_id"] * has_blocks),
        "stop_times": TableEdit(_TRIP, timed, of_call, ["timepoint"] * has_points),
        "frequencies": TableEdit(_TRIP, templates, partial(_headways, templates)),
        "transfers": TableEdit(("from_trip_id", "to_trip_id"), gone, lambda _: []),
        "attributions": TableEdit(_TRIP, gone, lambda _: []),
        "translations": TableEdit(("record_id",), gone, of_translation),
    }
    return {table: edit for table, edit in edits.items() if edit.ids}


def _call(row: Cells, trip: FeedTrip) -> Cells:
    cells = {"trip_id": trip.name}
    if row["stop_sequence"] not in trip.sequences:
        return cells
    call = trip.sequences.index(row["stop_sequence"])
    arrival, departure = trip.times[call].tolist()
    if not math.isnan(arrival):
        columns = {"arrival_time": arrival, "departure_time": departure}
        written = [column for column in columns if row.get(column)]
        for column in written if written and arrival == departure else columns:
            cells |= _clock(row, column, columns[column])
    if call in trip.timepoints:
        cells["timepoint"] = str(int(trip.timepoints[call]))
    return cells


def _headways(templates: Mapping[str, Sequence[Template]], row: Cells) -> list[Cells]:
    period = _seconds(row["start_time"]), row["headway_secs"].partition(".")[0].lstrip("+0")
    return [
        {"trip_id": template.trip.name}
        | _clock(row, "start_time", each.start)
        | _clock(row, "end_time", each.end)
        for template in templates[row["trip_id"]]
        for each in template.headways
        if (each.period.starts.start, str(each.period.starts.step)) == period
    ]


def _clock(row: Cells, column: str, seconds: float) -> Cells:
    """A time that stays keeps its spelling."""
    return {} if _seconds(row.get(column, "")) == seconds else {column: format_clock(seconds)}


def _seconds(text: str) -> float:
    with suppress(ValueError):
        return parse_clock(text)
    return math.nan
