"""Small places whose capacity is known from arithmetic."""

import math

from simcore.capacity.places import Key, Places
from simcore.capacity.saturating import Saturator
from simcore.experiments.options import RunOptions
from tests.building import EIGHT, HALTING, straight_line

ONCE = RunOptions(1, jobs=1)
REACTION = 2.0


def from_rest_to_rest(metres):
    """Too short a way to reach the limit."""
    return math.sqrt(2 * metres * (1 / 1.0 + 1 / 1.2))


MOVING_UP = REACTION + from_rest_to_rest(35)  # a tram's length and the gap


def busy_stop(per_hour=30, halt="constant,20", places=1, hours=1):
    """M lies between A and B, where nobody halts. The timetable has a minute to spare."""
    plan = straight_line(3000, A=100, B=2900).stops(places=places, M=1500)
    plan.table("halting", HALTING, "*,*,constant,0", f"M,*,{halt}").set(operation__hold="first")
    for number in range(round(per_hour * hours)):
        plan.trip(f"T{number}", "AMB", EIGHT - 134 + round(number * 3600 / per_hour), 134)
    return plan


def capacity_of(scenario, kind, name=None):
    places = Places(scenario)
    [place] = [places[Key(kind, name)]] if name else [p for p in places if p.key.kind == kind]
    return Saturator(scenario.model, ONCE).capacities(place)[0]
