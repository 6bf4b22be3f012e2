"""Bases to edit, and ways to look at what the edits made of them."""

import pytest

import simcore
from tests.building import EIGHT, V50
from tests.layouts import double_track

STOPPING = V50 / (2 * 1.0) + V50 / (2 * 1.2)  # s that braking and starting cost at 50 km/h
HALT = 20  # s, the default


def both_ways(trips=1, step=60, every=600):
    """Line 1 on a double track, from A to D and from d to a. The stops are 400 m apart."""
    plan = double_track()
    for number in range(trips):
        plan.trip(f"e{number}", "ABCD", EIGHT + every * number, step)
        plan.trip(f"w{number}", "dcba", EIGHT + every * number, step)
    return plan


def edit(kind, **keys):
    """Takes `start` and `end` for from and to, and complex numbers for places."""
    if "at" in keys:
        point = complex(keys.pop("at"))
        keys |= {"x": point.real, "y": point.imag}
    if "points" in keys:
        keys["points"] = [[complex(each).real, complex(each).imag] for each in keys["points"]]
    keys |= {key: list(keys[key]) for key in ("stops", "back") if key in keys}
    names = {"start": "from", "end": "to"}
    return {"kind": kind, **{names.get(key, key): value for key, value in keys.items()}}


def trip_of(scenario, name):
    return next(trip for trip in scenario.day.timetable.trips if trip.name == name)


def times(scenario, name):
    """The planned departure at each stop, in seconds after eight."""
    trip = trip_of(scenario, name)
    return dict(zip(trip.stops, (trip.departures - EIGHT).tolist(), strict=True))


def metres(scenario, name):
    return scenario.network.metres_of(trip_of(scenario, name))[-1]


def said(scenario, code):
    return [finding.message for finding in scenario.findings if finding.code == code]


def refusal(scenario, *edits):
    with pytest.raises(simcore.ScenarioError) as raised:
        scenario.with_edits(edits)
    (error,) = (finding for finding in raised.value.findings if finding.severity == "error")
    return error
