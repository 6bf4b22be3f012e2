"""Works out the typical assumptions for a scenario."""

from dataclasses import replace
from itertools import pairwise

from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.tables.rules import Rules
from simcore.operations.day_plan import DayPlan
from simcore.typical.assumptions import DRIVERS, LEEWAY, Assumptions, unstated, unstated_settings
from simcore.typical.halts import Halts
from simcore.typical.hold_ups import assume_hold_ups
from simcore.typical.late_starts import assume_late_starts
from simcore.typical.lights import assume_lights
from simcore.typical.needs import Needs
from simcore.typical.platforms import platform_places
from simcore.typical.reporting import report_assumptions
from simcore.typical.rhythm import Rhythm
from simcore.typical.slack import is_in_whole_minutes, timings_of
from simcore.typical.tight_stretches import report_tight_stretches

DRIVER_SPREAD = 0.04  # of the speed ratio
LEEWAY_IN_SECONDS, LEEWAY_IN_MINUTES = 30.0, 45.0  # s, for a timetable in those


def assume(inputs: Inputs, day: DayPlan) -> Assumptions:
    """The assumptions, from the whole day's timetable, whichever trips are selected."""
    resolve, findings = inputs.stop_map.resolve, Findings(day.timetable.file)
    trips = (*inputs.all_trips, *day.timetable.trips)
    patterns = [
        (line, [*map(resolve, stops)]) for line, stops in {(t.line, t.stops) for t in trips}
    ]
    calls = {
        (stop, line) for line, stops in patterns for stop in stops if stop in day.network.stops
    }
    starts = {(line, stops[0]) for line, stops in patterns if stops[0] in day.network.stops}
    hops = {(*hop, line) for line, stops in patterns for hop in pairwise(stops)}

    rhythm, halts = Rhythm.of(inputs.all_trips), Halts.of(inputs, day.network.stops)
    late_starts = assume_late_starts(rhythm)
    places = platform_places(inputs, day)
    known = Assumptions(
        halting=inputs.halting.beside(unstated(halts.rules(rhythm), inputs.halting, calls)),
        entry_delays=inputs.entry_delays.beside(unstated(late_starts, inputs.entry_delays, starts)),
        places=inputs.places.beside(_unstated_places(places, inputs.places)),
        lights=tuple(assume_lights(inputs, day)),
        listed_lights=tuple(light for light in inputs.equipment.lights if light.origin.row),
        listed_running=inputs.running,
        hold_ups=Rules(inputs.running.columns),
        settings=_settings(inputs),
    )

    modelled = known.laid_under(inputs)
    needs = Needs.of(modelled, day.with_lights(known.lights), rhythm)
    timings = timings_of(inputs, needs, rhythm)
    hold_ups = unstated(assume_hold_ups(timings, needs, rhythm), inputs.running, hops)
    assumptions = replace(known, hold_ups=hold_ups)
    assumptions = replace(assumptions, tables=_tables_that_gain(assumptions, inputs))

    report_assumptions(assumptions, inputs, day, rhythm, halts, findings)
    report_tight_stretches(timings, needs, inputs, day, findings)
    return replace(assumptions, findings=tuple(findings))


def report_saved_assumptions(inputs: Inputs, day: DayPlan, findings: Findings) -> None:
    """Reports that the tables began as assumptions, and where the times are too tight."""
    findings = findings.about(day.timetable.file)
    findings.info(
        "assumed.saved",
        "the halts, late starts, hold-ups and lights began as typical assumptions, and were saved "
        "as tables. Once those hold your own values, set operation.tables_are_assumed = false.",
    )
    rhythm = Rhythm.of(inputs.all_trips)
    needs = Needs.of(inputs, day, rhythm)
    report_tight_stretches(timings_of(inputs, needs, rhythm), needs, inputs, day, findings)


def _settings(inputs: Inputs) -> dict[str, float]:
    leeway = LEEWAY_IN_MINUTES if is_in_whole_minutes(inputs.all_trips) else LEEWAY_IN_SECONDS
    values = {DRIVERS: DRIVER_SPREAD, LEEWAY: leeway}
    wanted = unstated_settings(inputs.settings.operation)
    return {key: value for key, value in values.items() if key in wanted}


def _tables_that_gain(assumed: Assumptions, inputs: Inputs) -> frozenset[str]:
    gains = {
        "halting.csv": assumed.halting.values != inputs.halting.values,
        "entry_delays.csv": assumed.entry_delays.values != inputs.entry_delays.values,
        "platforms.csv": assumed.places.values != inputs.places.values,
        "running.csv": bool(assumed.hold_ups.values),
        "lights.csv": bool(assumed.lights),
    }
    return frozenset(table for table, is_gained in gains.items() if is_gained)


def _unstated_places(places: dict[str, int], stated: Rules[int]) -> Rules[int]:
    own = {(stop,): count for stop, count in places.items() if not stated.lookup(stop, default=0)}
    return Rules(stated.columns, values=dict(own.items()))
