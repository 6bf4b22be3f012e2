"""The traffic kernel against queueing theory."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

import simcore
from tests.road.building import Streets, road_kpi, stationary

V50 = 50 / 3.6


@pytest.mark.parametrize(("arrivals", "capacity"), [(900, 5), (1620, 10), (2700, 4)])
def test_one_section_is_an_m_m_1_k_queue(arrivals, capacity):
    """It is so short that a single car already leaves it at the full throughput."""
    plan = Streets().road("a", 0, 10, capacity=capacity, throughput=1800, exit="yes")
    result = plan.demand(a=arrivals).hours(15).set(road__jam_throughput=1).run(replications=20)
    chances = (arrivals / 1800) ** np.arange(capacity + 1)
    chances /= chances.sum()
    inside, admitted = chances @ np.arange(capacity + 1), arrivals * (1 - chances[-1])
    assert road_kpi(result, "occupancy", "a") == approx(inside / capacity, rel=0.01)
    assert road_kpi(result, "flow", "a") == approx(admitted, rel=0.005)
    assert road_kpi(result, "travel_time", "a") == approx(3600 * inside / admitted, rel=0.01)
    road = result.summary["road"]
    lost = road["turned_away"] / (road["turned_away"] + road["entered"])
    assert lost == approx(chances[-1], rel=0.04)


@pytest.mark.long
def test_a_merge_with_blocking_and_priority_follows_its_markov_chain():
    """The side road gives way to the main one, and both wait when the narrow way on is full."""
    plan = Streets().road("main", -50, 0, capacity=3, rank=1).road("side", -40j, 0, capacity=4)
    plan.road("on", 0, 30, capacity=2, throughput=1440, exit="yes").demand(main=720, side=540)
    result = plan.hours(15).run(replications=100)

    def rate(count, capacity, length, best):
        jam = max(2 * count / capacity - 1, 0)
        return min(count * V50 / length, best * (1 - 0.3 * jam))

    def moves(main, side, on):
        yield 0.2, (main + 1, side, on)
        yield 0.15, (main, side + 1, on)
        yield rate(main, 3, 50, 0.5), (main - 1, side, on + 1)
        yield rate(side, 4, 40, 0.5) * (4 - main) / 4, (main, side - 1, on + 1)
        yield rate(on, 2, 30, 0.4), (main, side, on - 1)

    states = list(product(range(4), range(5), range(3)))
    chances, counts = stationary(states, moves), np.array(states)
    assert chances @ (counts[:, 2] == 2) > 0.3  # so blocking matters
    for name, inside, capacity in zip(("main", "side", "on"), counts.T, (3, 4, 2), strict=True):
        assert road_kpi(result, "occupancy", name) == approx(chances @ inside / capacity, rel=0.01)
    for name, column, capacity, offered in (("main", 0, 3, 720), ("side", 1, 4, 540)):
        admitted = offered * chances @ (counts[:, column] < capacity)
        assert road_kpi(result, "flow", name) == approx(admitted, rel=0.005)


def test_light_traffic_takes_the_free_running_time_and_a_slow_type_takes_its_own():
    plan = Streets().road("a", 0, 500, lanes=3, exit="yes").hours(10)
    assert road_kpi(plan.demand(a=300).run(), "travel_time") == approx(500 / V50, rel=0.02)
    plan.table("road_vehicles", "road_vehicle,size,max_speed_kmh", "tractor,2,25")
    slow = plan.run()
    assert road_kpi(slow, "travel_time") == approx(2 * 500 / V50, rel=0.02)
    assert road_kpi(slow, "delay") == approx(500 / V50, rel=0.04)
    assert road_kpi(slow, "occupancy") == approx(2 * 300 / 3600 * 72 / 200, rel=0.03)


@pytest.mark.parametrize(
    ("columns", "light", "share"),
    [
        ({}, None, 1),
        ({}, "a,60,20", 1 / 3),
        ({"bus_stops": 1}, None, 0.9),
        ({"crossings": 2}, None, 0.95**2),
        ({"parking": "yes", "lanes": 2}, None, 1.9),
    ],
)
def test_a_saturated_section_lets_its_throughput_pass(columns, light, share):
    plan = Streets().road("a", 0, 150, exit="yes", **columns).demand(a=9000).hours(10)
    if light:
        plan.table("road_lights", "section,cycle,green", light)
    flow = road_kpi(plan.set(road__jam_throughput=1).run(), "flow")
    assert flow == approx(1800 * share, rel=0.01)


@pytest.mark.parametrize("length", [60, 500])
def test_the_delay_at_a_light_is_websters_whatever_the_length(length):
    """Half the cars meet red, wait 15 s and take 2 s to move off. Queues add a little."""
    plan = Streets().road("a", 0, length, exit="yes").demand(a=100).hours(15)
    result = plan.table("road_lights", "section,cycle,green", "a,60,30").run(replications=30)
    uniform = 60 * 0.5**2 / (2 * (1 - 100 / 1800))
    assert uniform < road_kpi(result, "delay", "a") < uniform + 2.5


def test_a_car_park_turns_drivers_away_as_erlangs_formula_says():
    plan = Streets().road("a", 0, 100, lanes=3).road("b", 100, 200, lanes=3, exit="yes")
    plan.table("car_parks", "car_park,section,spaces,share,stay", "P,a,5,0.25,300")
    result = plan.demand(a=240).hours(15).run(replications=30)
    erlangs = np.cumprod([1, *(60 / 3600 * 300 / np.arange(1, 6))])
    parked = erlangs @ np.arange(6) / erlangs.sum()
    on_the_road = 240 / 3600 * 200 / V50
    assert result.summary["road"]["inside"] / 30 == approx(parked + on_the_road, rel=0.15)
    assert road_kpi(result, "flow", "b") == approx(240, rel=0.01)


@pytest.mark.parametrize("sections", [88, 352])
def test_the_papers_city_conserves_its_vehicles_and_keeps_moving(tmp_path, sections):
    simcore.write_example("grid", tmp_path, sections=sections)
    road = simcore.run(simcore.load_scenario(tmp_path), replications=1).summary["road"]
    assert (road["sections"], road["initial"], road["gridlocks"]) == (sections, 16 * sections, 0)
    assert road["initial"] + road["entered"] == road["left"] + road["inside"]
    assert road["turned_away"] < road["entered"] / 100
    assert road["iterations"] == approx({88: 960_000, 352: 4_370_000}[sections], rel=0.02)
