"""Whether an edit has changed anything that a run would meet."""

from collections.abc import Mapping
from dataclasses import fields, replace

from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.settings.file import read_settings
from simcore.inputs.tables.variation import DEFAULT_HALTING
from simcore.inputs.timetable.selection import selected
from simcore.inputs.timetable.trips import Trip

# Unless one of these is stated, the feed, the map or the typical assumptions decide it.
_DECIDED_ELSEWHERE = (
    *("network.driving_side", "network.stop_places"),
    *("operation.leeway", "operation.speed_ratio"),
)


def runs_the_same(before: Inputs, after: Inputs) -> bool:
    """Whether an edit changed nothing. False in doubt, as for a part not known here."""
    touched = {
        part.name
        for part in fields(Inputs)
        if getattr(before, part.name) is not getattr(after, part.name)
    }
    if touched <= {"timetable", "vehicle_types"}:
        return _trips_are_the_same(before, after)
    if touched <= {"halting", "calibration"}:
        return _halts_the_same(before, after)
    if touched == {"speed_limits"}:
        return _has_last_limit_already(after)
    return touched == {"roads"} and before.roads == after.roads


def is_set_already(text: str, earlier: Mapping[str, object], new: Mapping[str, object]) -> bool:
    """Whether the settings file's `text` and `earlier` edits already give these values."""
    only_stated = any(key.startswith(_DECIDED_ELSEWHERE) for key in new)
    before, after = (
        read_settings(text, overrides, Findings()).model_dump(exclude_unset=only_stated)
        for overrides in (earlier, {**earlier, **new})
    )
    return before == after


def _selected(inputs: Inputs) -> list[Trip]:
    return selected(inputs.timetable.trips, inputs.settings.timetable)


def _trips_are_the_same(before: Inputs, after: Inputs) -> bool:
    def facts(trip: Trip, inputs: Inputs) -> tuple[object, ...]:
        times = trip.arrivals.tobytes(), trip.departures.tobytes()
        vehicle = replace(inputs.vehicle_of(trip), name="")
        return trip.line, trip.route, trip.block, trip.stops, *times, vehicle

    old, new = ({trip.name: trip for trip in _selected(each)} for each in (before, after))
    return old.keys() == new.keys() and all(
        facts(old[name], before) == facts(new[name], after) for name in old
    )


def _halts_the_same(before: Inputs, after: Inputs) -> bool:
    calls = {(stop, trip.line) for trip in _selected(after) for stop in trip.stops}
    return all(
        before.halting.lookup(*key, default=DEFAULT_HALTING, at=start)
        == after.halting.lookup(*key, default=DEFAULT_HALTING, at=start)
        for key in ((after.stop_map.resolve(stop), line) for stop, line in calls)
        for start in after.halting.day_parts.starts
    )


def _has_last_limit_already(inputs: Inputs) -> bool:
    """Whether all track has the newest limit. Its own stretch is not known yet."""
    *earlier, last = inputs.speed_limits
    if earlier[-1:] == [last]:
        return True
    drawn = {v for s in inputs.drawing.strokes for v in (s.speed_limit, s.back_limit) if v}
    is_filled_in = inputs.drawing.is_filled_in(inputs.settings.network.fill_in)
    return not is_filled_in and drawn | {each.speed for each in earlier} == {last.speed}
