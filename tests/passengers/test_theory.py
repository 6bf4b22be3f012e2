"""Waits, queues and strategies, against their formulas."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import simcore
from tests.building import EIGHT, Plan, kinematic_time, kpi
from tests.passengers.travelling import (
    HOUR,
    at_stop,
    day_of,
    demand,
    trams_at,
    with_halts,
    with_places,
)

RUN = kinematic_time(800)


def test_regular_trams_give_half_their_headway():
    plan = demand(trams_at(range(0, 2 * HOUR + 1, 600)), ("A", "B", 720, 0, 2 * HOUR))
    result = plan.run(deterministic=True)
    assert kpi(result, "passenger_wait") == approx(300, abs=0.1)
    assert kpi(result, "journey_time") == approx(300 + RUN, abs=0.1)
    assert kpi(result, "passenger_delay") == approx(RUN - 120, abs=0.1)
    assert at_stop(result, "A", "boarded") == [0] + [60] * 12
    assert kpi(plan.run(replications=20), "passenger_wait") == approx(300, abs=4)


@pytest.mark.parametrize("gaps", [(120, 1080), (300, 900), (60, 60, 1200, 480)])
def test_irregular_trams_give_the_inspection_paradox(gaps):
    times = np.cumsum([0, *gaps * 8])
    plan = demand(trams_at(times), ("A", "B", times[-1] / 10, 0, times[-1]))
    expected = sum(h * h for h in gaps) / (2 * sum(gaps))
    assert kpi(plan.run(deterministic=True), "passenger_wait") == approx(expected, abs=0.5)


def test_the_queue_grows_by_what_does_not_fit():
    plan = with_places(trams_at(range(600, 3 * HOUR + 1, 600)), 100, 40)
    result = demand(plan, ("A", "B", 2700, 0, 3 * HOUR)).run(deterministic=True)
    assert at_stop(result, "A", "load") == [100] * 18
    counts = {"demand": "journeys", "started": 2700, "arrived": 1800, "stranded": 900}
    assert result.summary["passengers"] == counts
    left = sum(50 * tram for tram in range(1, 19))  # each leaves 50 more behind than the last
    assert kpi(result, "denied") == approx(left / (left + 1800))
    assert (kpi(result, "load"), kpi(result, "crowding")) == approx((100, 0.6))


def test_those_left_behind_take_the_next_tram_in_their_order():
    plan = with_places(trams_at([600, 1200, 1800]), 100)
    result = demand(plan, ("A", "B", 250, 0, 500)).run(deterministic=True)
    assert at_stop(result, "A", "boarded") == [100, 100, 50]
    assert kpi(result, "passenger_delay") == approx(
        (100 * 600 + 50 * 1200) / 250 + RUN - 120, abs=0.1
    )


def test_passengers_take_the_first_tram_of_any_line():
    plan = trams_at(range(0, HOUR + 1, 600), "ABC")
    plan = trams_at(range(200, HOUR, 600), "ABD", plan, line="2")
    rows = ("A", "B", 360, 0, HOUR), ("A", "D", 60, 0, 3000)
    result = demand(plan, *rows).run(deterministic=True)
    assert [result.visits.filter(line=n)["boarded"].sum() for n in "12"] == approx(
        [240, 180], abs=1
    )


def spiess_and_florian(seed):
    """Each line has its own track, and all meet at the stops within a few metres."""
    lines = {
        "1": ("AB", [25], 6),
        "2": ("AXY", [7, 6], 6),
        "3": ("XYB", [4, 4], 15),
        "4": ("YB", [10], 3),
    }
    plan, random = Plan().set(network__curve_acceleration=0), np.random.default_rng(seed)
    places = {"A": 100, "X": 2500, "Y": 4900, "B": 7300}
    for level, (line, (stops, minutes, gap)) in enumerate(lines.items()):
        ends, aside = np.cumsum([0, *minutes]) * 60, 4j * level
        for number, (start, end) in enumerate(pairwise(places[stop] for stop in stops)):
            kmh = 3.6 * (end - start) / (60 * minutes[number])
            before, after = 50 * (number == 0), 50 * (number == len(minutes) - 1)
            plan.track(start - before + aside, end + after + aside, kmh=kmh)
        for stop in stops:
            plan.sheet.stop(stop + line, places[stop] + aside, stop, places=1)
        starts = np.cumsum(random.exponential(60 * gap, 1000)).round()
        for number, start in enumerate(starts[starts < 60 * HOUR]):
            for stop, seconds in zip(stops, ends, strict=True):
                clock = simcore.clock.format_clock(start + seconds)
                plan.rows.append(f"{line}-{number},{line},{line},{stop}{line},{clock},{clock},,,")
    header = "vehicle_type,length,max_speed_kmh,acceleration,braking,capacity"
    plan.table("vehicles", header, "tram,5,70,10,10,1000").set(passengers__boarding_time=0)
    return demand(with_halts(plan, 0), ("A", "B", 20_000, HOUR - EIGHT, 58 * HOUR - EIGHT))


def test_spiess_and_florians_example():
    days = [spiess_and_florian(seed).run(deterministic=True) for seed in range(3)]
    assert np.mean([kpi(day, "journey_time") for day in days]) / 60 == approx(27.75, rel=0.03)
    on_line_1 = [day.visits.filter(line="1")["boarded"].sum() for day in days]
    assert np.mean(on_line_1) == approx(10_000, rel=0.1)


def test_nobody_waits_for_much_over_three_hours():
    plan = with_places(trams_at(range(600, 12 * HOUR, 600)), 10)
    journeys = day_of(demand(plan, ("A", "B", 600, 0, 600)).load()).journeys
    assert np.nanmax(journeys["time"]) == approx(4 * HOUR, abs=900)
    assert np.isnan(journeys["time"]).sum() == approx(600 - 4 * 60, abs=10)


def test_each_pair_of_stops_gets_its_journeys_to_within_one():
    plan = trams_at(range(0, 4 * HOUR + 1, 600), "ABCD")
    rates = {"B": 0.37, "C": 1.61, "D": 0.05}
    rows = [("A", to, n, 300 * k, 300 * k + 300) for to, n in rates.items() for k in range(48)]
    for seed in (None, 1):
        counts = np.bincount(day_of(demand(plan, *rows).load(), seed).journeys["destination"])
        assert counts[1:] == approx([48 * n for n in rates.values()], abs=1)
