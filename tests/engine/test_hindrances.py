"""The account of lost time: how much, where and to what."""

import numpy as np
from pytest import approx

from simcore.engine.simulation import Simulation
from simcore.engine.state import VEHICLE_AHEAD
from tests.building import EIGHT, HALTING, crossing, kinematic_time, straight_line


def simulated(scenario, **options):
    simulation = Simulation(scenario.model, 1, 1, hindrances=True, **options)
    simulation.advance()
    return simulation


def test_a_tram_alone_loses_nothing():
    day = simulated(straight_line().trip("T", "AB").load())
    assert len(day.hindrances) == 0
    assert day.halts.tolist() == [20, 20]


def test_waiting_at_a_crossing_is_put_down_to_the_crossing():
    day = simulated(crossing().trip("First", "WE").trip("Second", "SN").load())
    late = day.arrivals[3] - day.departures[2] - kinematic_time(800)
    assert late > 5
    assert day.hindrances[["visit", "cause", "seconds"]].tolist() == [
        (3, 0, approx(late, abs=0.001))
    ]


def test_queueing_for_a_stop_is_put_down_to_the_vehicle_ahead():
    plan = straight_line().trip("First", "AB").trip("Second", "AB", at=EIGHT + 60)
    day = simulated(plan.table("halting", HALTING, "B,*,constant,200,,,").load())
    assert set(day.hindrances["cause"]) == {VEHICLE_AHEAD}
    late = day.arrivals[3] - day.departures[2] - kinematic_time(800)
    assert day.hindrances["seconds"].sum() == approx(late)
    assert late > 140


def test_waiting_to_enter_counts_at_the_first_stop():
    day = simulated(straight_line().trip("First", "AB").trip("Second", "AB").load())
    at_first_stop = day.hindrances[day.hindrances["visit"] == 2]
    assert at_first_stop["seconds"].sum() == approx(day.departures[2] - EIGHT)


def test_what_is_not_lost_or_halted_is_the_same_free_running_for_every_tram():
    plan = crossing(M=-30, K=-30j).set(operation__hold="first")
    plan.sheet.stop("P", 200 + 0j, places=2)
    plan.table("halting", HALTING, "*,*,exponential,25,,,")
    for number in range(40):
        plan.trip(f"a{number}", "WMPE", at=EIGHT + 50 * number)
        plan.trip(f"b{number}", "SKN", at=EIGHT + 50 * number)
    scenario = plan.load()
    day = simulated(scenario)
    lost = np.bincount(day.hindrances["visit"], day.hindrances["seconds"], len(day.halts))
    assert lost.sum() > 1000
    first = 0
    for trip in scenario.day.timetable.trips:
        last = first + len(trip.stops) - 1
        spent = lost[first + 1 : last + 1].sum() + day.halts[first + 1 : last].sum()
        hops = (370, 230, 200) if len(trip.stops) == 4 else (370, 430)
        free = day.arrivals[last] - day.departures[first] - spent
        assert free == approx(sum(map(kinematic_time, hops)), abs=0.02)
        first = last + 1


def test_keeping_the_account_changes_no_time(city):
    plain = Simulation(city.model, 1, 1)
    plain.advance()
    assert np.array_equal(simulated(city).departures, plain.departures)
