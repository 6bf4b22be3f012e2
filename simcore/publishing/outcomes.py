"""What has become of each of a feed's trips, through the scenario's edits and the study."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from simcore.edits.departures import Shift
from simcore.findings import Findings, counted, quoted
from simcore.inputs.files.recognition import CHANGED_TIMETABLE
from simcore.inputs.gtfs.feed import some_of
from simcore.inputs.timetable.trips import Trip
from simcore.publishing.cut_trips import parts_by_trip, places_in
from simcore.scenario.scenario import Scenario

_NOTES = {
    "publishing.rerouted": "{} with other stops than the feed's could not be carried over. The "
    "feed has them as it had, or not at all, and so does not give the figures of the check",
    "publishing.calls_kept": "{} no longer make all their calls in the scenario. The feed keeps "
    "those calls, and so does not give the figures of the check",
    "publishing.added": "{} that the scenario adds went into the feed, each as a copy of one with "
    "its line and stops",
    "publishing.removed": "{} that the scenario does not run went out of the feed",
    "publishing.edit_left_out": "{} that an edit shifts out of the studied hours stayed as "
    "published",
    "publishing.other_hours": "{} before and after those of variant_trips.csv stayed in the feed, "
    "though the scenario does not run them",
    "publishing.parts_apart": "{} come back onto the map with another vehicle. A feed has one "
    "block for a trip, so they keep the first. That may take more vehicles than were counted",
}


@dataclass(frozen=True)
class Outcome:
    """`parts` make the calls `places` of the `source`. An added trip has a name of its own."""

    name: str
    source: Trip
    parts: Sequence[Trip]
    places: list[int]
    is_repeat: bool = False

    @property
    def is_added(self) -> bool:
        return self.name != self.source.name


def outcomes_of(
    given: Scenario, trips: Sequence[Trip], findings: Findings
) -> tuple[list[Outcome], list[Trip]]:
    """The trips that go into the feed, and those that go out. Repeats follow their trip."""
    inputs, outcomes, noted = given.inputs, [], defaultdict(list)
    published = {trip.name: trip for trip in inputs.all_published}
    ways = {(trip.line, trip.stops): trip for trip in reversed(inputs.all_published)}
    asked = {trip.name: trip for trip in inputs.timetable.trips}
    on_track = {cut.trip: cut.kept for cut in given.day.cut_trips}
    by_trip = parts_by_trip(given, trips)
    for name, parts in by_trip.items():
        whole = asked.get(name, parts[0])
        source = published.get(name) or ways.get((whole.line, whole.stops))
        places = places_in(source, parts) if source and source.line == whole.line else None
        if not source or not places:
            noted["publishing.rerouted"].append(name)
            continue
        outcomes.append(Outcome(name, source, parts, places))
        if name not in published:
            noted["publishing.added"].append(name)
        if inputs.is_designed and len(places) < on_track.get(name, len(source.stops)):
            noted["publishing.calls_kept"].append(name)
        if len({part.block for part in parts}) > 1:
            noted["publishing.parts_apart"].append(name)
        for repeat in inputs.timetable.repeats.get(name, ()):
            outcomes.append(Outcome(repeat.name, repeat, parts, places, is_repeat=True))

    removed, shifted = [], _lines_shifted_out(given)
    first, last = _hours_covered(given, outcomes)
    for trip in inputs.published:
        if trip.name in by_trip or trip.name in asked or on_track.get(trip.name) == 0:
            continue
        if trip.line in shifted:
            noted["publishing.edit_left_out"].append(trip.name)
        elif not first <= trip.departures[0] <= last:
            noted["publishing.other_hours"].append(trip.name)
        else:
            noted["publishing.removed"].append(trip.name)
            removed += [trip, *inputs.timetable.repeats.get(trip.name, ())]
    for code, names in noted.items():
        note = _NOTES[code].format(counted(len(names), "trip"))
        findings.warning(code, f"{note}: {some_of([*map(quoted, names)], 3)}.")
    return outcomes, removed


def _hours_covered(given: Scenario, outcomes: Sequence[Outcome]) -> tuple[float, float]:
    """Changed trips may be of some hours only, which is no reason to cancel all others."""
    starts = [outcome.source.departures[0] for outcome in outcomes]
    if starts and CHANGED_TIMETABLE in given.recipe.sources:
        return min(starts), max(starts)
    return -math.inf, math.inf


def _lines_shifted_out(given: Scenario) -> set[str]:
    wanted = given.inputs.settings.timetable
    if wanted.start is None and wanted.end is None:
        return set()
    return {edit.line for edit in given.recipe.edits if isinstance(edit, Shift)}
