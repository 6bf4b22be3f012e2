"""A finding for each typical assumption, which says what it is and how to replace it."""

from collections.abc import Iterator
from itertools import pairwise

from simcore.findings import Findings, counted
from simcore.inputs.content import Inputs
from simcore.inputs.tables.rules import ALL
from simcore.operations.day_plan import DayPlan
from simcore.typical import late_starts, lights
from simcore.typical.assumptions import DRIVERS, LEEWAY, Assumptions
from simcore.typical.halts import FACTORS, Halts
from simcore.typical.rhythm import Demand, Rhythm
from simcore.typical.slack import is_in_whole_minutes


def report_assumptions(
    assumed: Assumptions,
    inputs: Inputs,
    day: DayPlan,
    rhythm: Rhythm,
    halts: Halts,
    findings: Findings,
) -> None:
    operation = inputs.settings.operation
    if "halting.csv" in assumed.tables:
        findings.info("assumed.halting", _of_halting(halts, day))
        findings.info("assumed.peaks", _of_peaks(rhythm))
    if "entry_delays.csv" in assumed.tables:
        findings.info(
            "assumed.late_starts",
            f"{late_starts.SHARE:.0%} of the trips start late, by a mean of "
            f"{late_starts.MEAN:g} s, or {late_starts.MEAN_WHEN_QUIET:g} s in quiet hours. To "
            "state that, give entry_delays.csv.",
        )
    if spread := assumed.settings.get(DRIVERS):
        findings.info(
            "assumed.drivers",
            f"drivers differ in speed by {spread:.0%}. To state that, set operation.speed_ratio.",
        )
    if (leeway := assumed.settings.get(LEEWAY)) and operation.hold in ("all", "timing_points"):
        findings.info(
            "assumed.leeway",
            f"trams may leave a stop up to {leeway:g} s early, but for their first, one "
            "with a planned wait, and timing points that the timetable singles out. To make them "
            "wait for the clock everywhere, set operation.leeway = 0.",
        )
    if is_in_whole_minutes(inputs.all_trips):
        findings.info(
            "assumed.whole_minutes",
            "the times are in whole minutes, so each may be half a minute off, and running times "
            "are evened out over neighbouring stops. Delay is still measured against them.",
        )
    if seconds := list(_hold_ups(assumed, day)):
        findings.info(
            "assumed.hold_ups",
            f"the published running times are longer than driving, halting and known lights "
            f"explain, by a mean of {sum(seconds) / len(seconds):.0f} s from stop to stop. That "
            "time goes to hold-ups at random, as by traffic and unmapped lights. So the result "
            "cannot show that the timetable has time to spare. To state them, give running.csv.",
        )
    _report_lineside(assumed, inputs, findings.about(inputs.drawing.file))


def _report_lineside(assumed: Assumptions, inputs: Inputs, findings: Findings) -> None:
    if assumed.lights:
        findings.info(
            "assumed.lights",
            f"the map's signals give {counted(len(assumed.lights), 'stop line')} for trams. Each "
            f"has a cycle of {lights.CYCLE:g} s, with {lights.GREEN:g} s of green, or "
            f"{lights.GREEN_BY_PEOPLE:g} s where only people cross. Trams have partial priority: "
            f"a green time is held for up to {lights.LONGEST_EXTENSION:g} s, and a red one ends "
            f"after {lights.SHORTEST_RED:g} s. To state a light, give it in lights.csv.",
        )
    elif inputs.drawing.is_map and not inputs.drawing.lit_crossings:
        findings.info(
            "assumed.no_lights",
            "no traffic lights are known on or beside the track, so their delay counts among the "
            "hold-ups. To have them, add a map with its signals, or lights.csv.",
        )
    added = [
        count for key, count in assumed.places.values.items() if key not in inputs.places.values
    ]
    if added:
        long = sum(count > 1 for count in added)
        findings.info(
            "assumed.places",
            f"the map has the platforms of {counted(len(added), 'stop')}. Of those, {long:,} have "
            "room for several trams. To state that, give platforms.csv.",
        )


def _of_halting(halts: Halts, day: DayPlan) -> str:
    longest = max(halts.means, key=halts.means.__getitem__)
    low, high = min(halts.means.values()), halts.means[longest]
    source = "the timetable's own halts" if halts.are_published else "how many trams call there"
    means = f"{low:.0f} s"
    if high - low >= 1:
        means = f"{low:.0f} s to {high:.0f} s ({day.network.stops[longest].name}), by {source}"
    return f"halts vary, and a stop's mean is {means}. To state them, give halting.csv."


def _of_peaks(rhythm: Rhythm) -> str:
    peaks, quiet = (", ".join(rhythm.times_of(each)) for each in (Demand.PEAK, Demand.QUIET))
    message = "no hour has clearly more trams than midday, so there is no peak."
    if peaks:
        longer = FACTORS[Demand.PEAK] - 1
        message = f"more trams run in the peak ({peaks}), so halts are {longer:.0%} longer then."
    if quiet:
        message += f" Halts are {1 - FACTORS[Demand.QUIET]:.0%} shorter in quiet hours ({quiet})."
    return message.replace(f" ({ALL})", "")


def _hold_ups(assumed: Assumptions, day: DayPlan) -> Iterator[float]:
    """The mean of each run from stop to stop that has one."""
    rules, means = assumed.hold_ups, {}
    for trip in day.timetable.trips if rules.values else ():
        parts = rules.day_parts.of(trip.departures[1:]).tolist()
        for hop, part in zip(pairwise(trip.stops), parts, strict=True):
            if (key := (*hop, trip.line, part)) not in means:
                stops, at = map(day.network.stop_map.resolve, hop), rules.day_parts.starts[part]
                means[key] = rules.lookup(*stops, trip.line, default=None, at=at)
            if hold_up := means[key]:
                yield hold_up.mean
