"""Says where a model jams or cannot keep time, what the likely cause is, and what to do."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from simcore.clock import format_clock
from simcore.findings import Finding, counted
from simcore.kpis.schedule import Schedule
from simcore.names import natural_order
from simcore.results.trust.queues import Bottleneck, Kind
from simcore.scenario.scenario import Scenario

_MOST_NAMED = 8  # lines
_ODD_SHARE = 0.2  # of the movements over a track, below which a direction is the odd one
_DETOUR = 3.0  # times the straight distance
_FASTEST = 30.0  # m/s; no tram averages this from stop to stop

# The place before the name of its stop, and the likely cause with its remedy.
_JAMS: dict[Kind, tuple[str, str]] = {
    "single track": (
        "on the track at",
        "It is used in both directions, by more trams than it can take.",
    ),
    "layover": (
        "at the terminus",
        "Trams lay over on the track there, in the way of others. Add track to lay over on, "
        'shorten the layovers, or set operation.layover = "off_track".',
    ),
    "stop": (
        "at the stop",
        "More trams halt there than it can take. Check its halting times, give it more halting "
        "places, or run fewer trams.",
    ),
    "junction": (
        "at the junction near",
        "More trams cross there than it can take. Check that the tracks really meet on one level, "
        "or run fewer trams.",
    ),
    "light": (
        "at the traffic light near",
        "Its green time is too short for so many trams. Check its cycle, or give trams priority.",
    ),
    "assumed light": (
        "at the traffic light near",
        "Its green time is too short for so many trams. That time was assumed or fitted, not "
        "stated, so the real light may not jam. Give its real plan in lights.csv.",
    ),
    "signal": (
        "at the signal near",
        "Its block lets too few trams through. Shorten the block, or run fewer trams.",
    ),
    "traffic": (
        "in the road traffic near",
        "The street is over its capacity. Check the road demand and the lights, or give the trams "
        "a lane of their own.",
    ),
    "track": (
        "on the track near",
        "Trams follow each other too closely for its speed. Check the speed limits and curves "
        "there, or run fewer trams.",
    ),
}


def explain_jam(
    scenario: Scenario, bottleneck: Bottleneck, since: float, lines: Sequence[str], delay: float
) -> Finding:
    place, cause = _JAMS[bottleneck.kind]
    if len(bottleneck.stops) > 1:
        place = "on the track between"
    if bottleneck.kind == "single track":
        cause += f" {_remedy_for_single_track(scenario, bottleneck.links)}"
    elif bottleneck.kind == "stop":
        cause += _of_passengers(scenario)
    message = (
        f"trams jam {place} {' and '.join(bottleneck.stops)} from {format_clock(since)[:-3]}, and "
        f"{_run_late(lines, delay)}. {cause}"
    )
    return Finding("error", "trust.jam", message, x=bottleneck.point[0], y=bottleneck.point[1])


def explain_slowness(
    scenario: Scenario,
    schedule: Schedule,
    visit: int,
    overrun: float,
    lines: Sequence[str],
    delay: float,
) -> Finding:
    """`visit` ends the leg that overruns most, by `overrun` seconds with nothing in its way."""
    ids = (schedule.stop_names[schedule.stops[each]] for each in (visit - 1, visit))
    start, end = (scenario.network.stops[scenario.inputs.stop_map.resolve(each)] for each in ids)
    metres = schedule.metres[visit] - schedule.metres[visit - 1]
    planned = schedule.due[visit] - schedule.due[visit - 1]
    straight = math.dist(start.point, end.point)
    trip = schedule.trips == schedule.trips[visit]
    code = "trust.too_far"
    if metres > _DETOUR * straight:
        cause = (
            f"That is a detour, as the stops lie {straight:,.0f} m apart. Look for a gap in the "
            "track, or a stop on the track of the other direction."
        )
    elif schedule.metres[trip].max() > _FASTEST * np.ptp(schedule.due[trip]):
        cause = "No tram is that fast. Check network.units, and the timetable's times."
    else:
        code = "trust.too_slow"
        cause = "Check the speed limits and halting times, or allow more running and layover time."
        cause += _of_passengers(scenario)
    message = (
        f"the timetable cannot be driven, and {_run_late(lines, delay)}. Most is lost from "
        f"{start.name} to {end.name}: at {format_clock(schedule.due[visit - 1])[:-3]} it allows "
        f"{_duration(planned)} for {metres:,.0f} m, which take {_duration(planned + overrun)} with "
        f"the halt. {cause}"
    )
    x, y = (round(float(each), 2) for each in end.point)
    return Finding("error", code, message, x=x, y=y)


def _of_passengers(scenario: Scenario) -> str:
    demand = scenario.model.demand
    hint = " Passengers lengthen the halts, so check their number and their boarding time too."
    return hint if len(demand.destinations) and demand.boarding_time else ""


def _remedy_for_single_track(scenario: Scenario, links: Sequence[int]) -> str:
    """Advice for a jammed single track. A few trips against all others may be misrouted."""
    movements = scenario.day.movements
    driven = {link for path in scenario.day.paths for link in path.links}
    link = max(links, key=lambda each: (each ^ 1 in driven, scenario.network.track.lengths[each]))
    ways = [
        Counter(each.stint.trip.line for each in movements if way in each.path.links)
        for way in (link, link ^ 1)
    ]
    fewer, more = sorted(ways, key=Counter.total)
    if 0 < fewer.total() < _ODD_SHARE * (fewer + more).total():
        return (
            f"Against the usual direction it has only {counted(fewer.total(), 'trip')}, of "
            f"{_lines(sorted(fewer, key=natural_order))}. Check their stops, and look for a "
            "missing track or crossover."
        )
    return (
        "Add the second track or a passing loop, or run fewer trams. If one line stands for both "
        "tracks, set network.double_lines."
    )


def _run_late(lines: Sequence[str], delay: float) -> str:
    return f"{_lines(lines)} {'runs' if len(lines) == 1 else 'run'} up to {_duration(delay)} late"


def _lines(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} others"]
    *others, last = names
    return f"lines {', '.join(others)} and {last}" if others else f"line {last}"


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"
