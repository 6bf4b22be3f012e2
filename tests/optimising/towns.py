"""Small networks whose best timetable is known."""

import numpy as np

from simcore.optimising.limits import Limits
from simcore.optimising.searching import search
from tests.building import EIGHT, straight_line

OFFSETS = frozenset({"offsets"})


def trunk(*lines, hours=2, step=120):
    """Each line is its first minute after eight, its headway and its stops, of ABCD."""
    plan = straight_line(2000, A=100, B=600, C=1100, D=1600)
    for line, (minute, headway, stops) in enumerate(lines, 1):
        for number in range(hours * 60 // headway):
            at = EIGHT + 60 * (minute + number * headway) + step * "ABCD".index(stops[0])
            plan.trip(f"{line}-{number}", stops, at, step, line=str(line))
    return plan


def optimised(plan, **limits):
    """The outcome, and the scenario that the chosen changes make."""
    scenario = plan.load()
    outcome = search(scenario, Limits(**limits), jobs=1)
    changes = outcome.chosen.changes if outcome.chosen else []
    return outcome, scenario.with_edits([change.edit.as_dict() for change in changes])


def minutes_at(scenario, stop, line=None):
    trips = [t for t in scenario.day.timetable.trips if stop in t.stops and line in (None, t.line)]
    return np.sort([(trip.departures[trip.stops.index(stop)] - EIGHT) / 60 for trip in trips])


def gaps_at(scenario, stop, line=None):
    return np.diff(minutes_at(scenario, stop, line)).tolist()
