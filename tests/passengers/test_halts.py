"""What passengers add to a halt."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import simcore
from tests.building import kpi
from tests.passengers.travelling import HOUR, demand, trams_at, with_halts, with_places


def halts_at(result, stop):
    own = result.visits.filter(stop=stop)
    return own.select(pl.col("departure") - pl.col("arrival")).to_series().to_numpy()


def one_tram(*rows, seats=100):
    return demand(with_places(trams_at([0], "ABC", step=0), 100, seats), *rows)


def test_each_who_boards_or_alights_lengthens_the_halt():
    plan = one_tram(("A", "B", 20, -300, -100), ("B", "C", 30, -300, -100))
    assert halts_at(plan.run(deterministic=True), "B") == approx([20 + 0.5 * (30 + 20 * 0.6)])


def test_a_boarding_time_that_is_set_holds_for_journeys_too():
    plan = one_tram(("B", "C", 30, -300, -100)).set(operation__boarding_time=2)
    assert halts_at(plan.run(deterministic=True), "B") == approx([20 + 2 * 30])


def test_it_takes_longer_among_those_who_stand():
    plan = one_tram(("A", "C", 70, -300, -100), ("B", "C", 20, -300, -100), seats=20)
    standing = (80 - 20) / (100 - 20)
    assert halts_at(plan.run(deterministic=True), "B") == approx(
        [20 + 0.5 * 20 * (1 + standing**2)]
    )


def steady(each, **settings):
    plan = with_halts(trams_at(range(0, HOUR, 600), "ABC", step=0), 30)
    plan = with_places(plan, 500, 500).set(passengers__in_halting_times=True, **settings)
    return demand(plan, ("B", "C", 6 * each, -600, HOUR - 600))


@pytest.mark.parametrize(("each", "slope"), [(10, 0.5), (60, 0.4 * 30 / 60)])
def test_a_halting_time_that_holds_them_changes_only_with_their_number(each, slope):
    base = steady(each).load()
    usual = halts_at(simcore.run(base, deterministic=True), "B")
    assert usual.mean() == approx(30, abs=0.2)
    rarer = base.with_timetable(base.timetable.filter(pl.col("trip") != "1-ABC-3"))
    halts = halts_at(simcore.run(rarer, deterministic=True), "B")
    assert halts[3] - halts[1] == approx(each * slope, abs=slope)


def test_typical_halts_keep_their_mean(city_folder):
    typical = {"operation.assume": "typical", "operation.hold": "first"}
    typical |= {"timetable.from": "07:00", "timetable.to": "09:00"}
    means = [
        kpi(simcore.run(simcore.load_scenario(city_folder, typical | more), seed=2), "halting_time")
        for more in ({}, {"passengers.assumed_journeys": 60_000})
    ]
    assert means[1] == approx(means[0], rel=0.03)
    assert not np.isclose(*means)
