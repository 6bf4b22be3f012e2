"""The fewest vehicles, against cycle times and against SciPy's matching."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from simcore.inputs.timetable.trips import Trip
from simcore.operations.rotation import fewest_vehicles
from simcore.scenario.fleet import rotation_of, turns_on
from tests.building import EIGHT, VEHICLES, kpi, straight_line
from tests.maps import Feed, Map, city_of
from tests.totals import shuttle

TERMINUS = {"A": 0, "a": 0, "B": 1, "C": 2}


def vehicles(plan):
    scenario = plan.load()
    return rotation_of(scenario.day, scenario.inputs).vehicles


@pytest.fixture(scope="module")
def turns():
    plan = straight_line(3000, A=100, a=300, B=1500, C=2800).trip("T", "AaBC")
    plan.table("vehicles", VEHICLES, "long,40,70,1,1.2", "short,20,70,1,1.2")
    scenario = plan.table("layovers", "stop,layover,min_layover", "B,off_track,300").load()
    return turns_on(scenario.network, scenario.inputs)


def random_trips(seed):
    random = np.random.default_rng(seed)
    for number in range(random.integers(1, 90)):
        times = 60.0 * (random.integers(0, 300) + np.array([0, random.integers(1, 50)]))
        stops, kind = tuple(random.choice([*TERMINUS], 2)), random.choice(["", "long", "short"])
        yield Trip(str(number), "1", "", "", str(kind), stops, times, times, times > 0, times)


def wait(before, after):
    return after.departures[0] - before.arrivals[-1]


def turns_into(before, after):
    is_there = TERMINUS[before.stops[-1]] == TERMINUS[after.stops[0]]
    return is_there and (300 if before.stops[-1] == "B" else 60) <= wait(before, after) <= 3600


def is_same_type(before, after):
    return (before.vehicle_type or "long") == (after.vehicle_type or "long")


def may_follow(before, after):
    is_in_time = turns_into(before, after) or wait(before, after) >= 3600
    return is_in_time and is_same_type(before, after)


@pytest.mark.parametrize("seed", range(25))
def test_it_is_a_maximum_matching_with_the_least_layover(turns, seed):
    trips = list(random_trips(seed))
    found = fewest_vehicles(trips, turns)
    allowed = np.array([[may_follow(a, b) for b in trips] for a in trips])
    links = allowed[linear_sum_assignment(allowed, maximize=True)].sum()
    assert found.vehicles == len(trips) - links

    days = [
        [n for s in found.spells if s.vehicle == v for n in s.trips] for v in range(found.vehicles)
    ]
    assert sorted(n for day in days for n in day) == list(range(len(trips)))
    assert all(allowed[pair] for day in days for pair in pairwise(day))

    turned = [(trips[a], trips[b]) for s in found.spells for a, b in pairwise(s.trips)]
    waits = np.array(
        [
            [wait(a, b) if turns_into(a, b) and is_same_type(a, b) else np.inf for a in trips]
            for _, b in turned
        ]
    ).reshape(len(turned), len(trips))
    assert sum(wait(*pair) for pair in turned) == waits[linear_sum_assignment(waits)].sum()


def test_its_spells_as_blocks_take_as_many_vehicles(turns):
    trips = list(random_trips(1))
    found = fewest_vehicles(trips, turns)
    blocks = [replace(trips[n], block=str(s.trips)) for s in found.spells for n in s.trips]
    assert fewest_vehicles(blocks, turns).vehicles == found.vehicles


@pytest.mark.parametrize(("headway", "layover"), [(600, 60), (600, 200), (600, 201), (120, 60)])
def test_a_shuttle_takes_its_cycle_over_its_headway(headway, layover):
    plan = shuttle(headway, hours=2).set(operation__min_layover=layover)
    assert vehicles(plan) == 2 * math.ceil((400 + layover) / headway)


def test_a_vehicle_gets_to_another_terminus_only_through_its_depot():
    plan = straight_line()
    for number in range(12):
        plan.trip(f"T{number}", "AB", at=EIGHT + 1000 * number, step=400)
    assert vehicles(plan) == (400 + 3600) / 1000


def test_blocks_stay_and_other_trips_share_what_they_leave():
    plan = straight_line().trip("Out", "AB", step=400, block="V")
    plan.trip("Back", "BA", at=EIGHT + 3000, step=400, block="V")
    plan.trip("Between", "BA", at=EIGHT + 600, step=400).trip("On", "AB", EIGHT + 1200, step=400)
    plan.trip("After", "AB", at=EIGHT + 4000, step=400)
    assert vehicles(plan) == 2
    assert vehicles(plan.set(operation__use_blocks=False)) == 1


def test_one_vehicle_runs_two_blocks_only_with_its_layover_between_them():
    plan = straight_line().trip("Out", "AB", step=400, block="1")
    assert vehicles(plan.trip("Back", "BA", at=EIGHT + 430, step=400, block="2")) == 2
    assert vehicles(plan.set(operation__min_layover=30)) == 1


def test_a_vehicle_that_leaves_the_map_is_away_until_its_trip_has_ended():
    """The trips take 9 minutes, of which 3 are on the map."""
    feed = Feed(A=100, B=900, X=3000, Y=5000)
    for number in range(6):
        for stops in ("ABXY", "YXBA"):
            feed.trip(f"{stops}{number}", stops, at=EIGHT + 300 * number)
    scenario = city_of(Map().way(0, 1000).way(4j, 1000 + 4j), feed).finish()
    assert rotation_of(scenario.day, scenario.inputs).vehicles == 2 * (540 + 60) / 300


def test_the_kpi_counts_each_type_at_its_own_peak():
    plan = straight_line().table("vehicles", VEHICLES, "long,40,70,1,1.2", "short,20,70,1,1.2")
    plan.trip("Early", "AB", vehicle="long").trip("Late", "AB", EIGHT + 9000, vehicle="short")
    assert kpi(plan.run(), "vehicles") == 2
