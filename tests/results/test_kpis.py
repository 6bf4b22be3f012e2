"""KPIs and their intervals."""

import math

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy import stats

import simcore
from simcore.experiments.stopping import StoppingRule
from simcore.kpis.calculator import TRAM_KPIS
from simcore.kpis.efforts import TOTAL_KPIS
from tests.building import EIGHT, VEHICLES, kinematic_time, kpi, straight_line
from tests.measuring import every, measure


def test_the_headway_example():
    # Headways of 600, 900, 300 and 600 s against a plan of 600 s.
    found = measure(every(600, 5), np.repeat([0, 0, 300, 0, 0], 2))["1", "A"]
    assert found["prdm"] == approx(0.25)
    assert found["headway_cv"] == approx(0.354, abs=0.0005)
    assert found["excess_wait"] == approx(37.5)
    assert found["bunching"] == 0


def test_headways_follow_the_actual_order_when_a_trip_overtakes():
    found = measure(every(600, 3), np.repeat([0, 700, 0], 2))["1", "A"]  # 1200 and 100 s
    assert found["prdm"] == approx((600 / 600 + 500 / 600) / 2)
    assert found["bunching"] == 0.5


def test_trips_planned_at_the_same_time_are_left_out_of_prdm_and_bunching():
    plan = every(600, 2).trip("Twin", "AB", step=100)
    found = measure(plan, np.repeat([0, 60, 0], 2))["1", "A"]  # H is 0, 600; h is 60, 540
    assert (found["prdm"], found["bunching"]) == (approx(0.1), 0)
    assert found["headway_cv"] == approx(60 / 300)


def test_headway_kpis_of_a_stop_are_weighted_by_departures():
    plan = every(600, 2, every(600, 4), line="2", start=EIGHT + 9000)
    found = measure(plan, np.repeat([0, 0, 0, 0, 0, 300], 2))
    assert found["*", "A"]["prdm"] == approx((4 * 0 + 2 * 0.5) / 6)


def test_the_punctuality_window_includes_its_ends():
    delays = [-61, -60, 0, 120, 120.001, 500]
    found = measure(every(600, 3), delays)["*", "*"]
    assert (found["early"], found["punctuality"], found["late"]) == approx((1 / 6, 3 / 6, 2 / 6))
    assert found["delay_mean"] == approx(np.mean(delays))
    assert found["delay_p85"] == approx(np.percentile(delays, 85))


def test_swdi_weighs_the_delay_gained_and_counts_running_early_as_none():
    plan = every(600, 2).trip("Heavy", "AB", at=EIGHT + 1200, vehicle="heavy")
    plan.table("vehicles", f"{VEHICLES},weight", "t,30,70,1,1,1", "heavy,30,70,1,1,3")
    found = measure(plan, [[10, 50], [30, -20], [-5, 7]])
    assert found["*", "*"]["swdi"] == approx(40 - 30 + 3 * 7)


def test_the_warm_up_is_left_out():
    found = measure(every(600, 3), np.repeat([900, 10, 30], 2), warm_up=600)
    assert found["*", "*"]["delay_mean"] == 20


def test_a_trip_that_does_not_arrive_is_not_completed():
    found = measure(every(600, 4), [0, 0, 0, math.nan, 0, 0, 0, 0])["1", "*"]
    assert (found["completed"], found["punctuality"], found["running_time"]) == (0.75, 1, 100)


def test_times_and_speed_at_a_stop_and_for_whole_trips():
    plan = straight_line(2000, A=100, B=900, C=1700).trip("T", "ABC", step=60)
    result = plan.run(deterministic=True)
    hop = kinematic_time(800)
    at_b = [kpi(result, name, "1", "B") for name in ("halting_time", "running_time", "speed_kmh")]
    assert at_b == approx([20, hop, 3.6 * 800 / hop], abs=0.002)
    whole = [kpi(result, name, "1") for name in ("halting_time", "running_time", "speed_kmh")]
    assert whole == approx([60, 2 * hop + 20, 3.6 * 1600 / (2 * hop + 20)], abs=0.002)
    assert kpi(result, "delay_mean", "1", "C") == approx(2 * hop + 20 - 120, abs=0.002)
    assert kpi(result, "delay_mean", column="ci_low") is None


def test_the_interval_is_students_over_replications(city):
    result = simcore.run(city, replications=6)
    is_last = (
        pl.int_range(pl.len()).over("replication", "trip")
        == pl.len().over("replication", "trip") - 1
    )
    delay = (
        pl.when(is_last)
        .then(pl.col("arrival") - pl.col("scheduled_arrival"))
        .otherwise(pl.col("departure") - pl.col("scheduled_departure"))
    )
    visits = result.visits.with_columns(delay=delay).filter(line="4")
    means = visits.group_by("replication").agg(pl.col("delay").mean())["delay"].to_numpy()
    interval = [kpi(result, "delay_mean", "4", column=end) for end in ("ci_low", "ci_high")]
    assert interval == approx(stats.t.interval(0.95, 5, means.mean(), stats.sem(means)))
    assert set(result.kpis.filter(line="*", stop="*")["kpi"]) == {*TRAM_KPIS, *TOTAL_KPIS} - {
        "cost"
    }


@pytest.mark.parametrize("spread", [0.0, 2.0, 5.0])
def test_replications_stop_five_after_the_precision_is_reached(spread):
    values = 10 + spread * (-1.0) ** np.arange(200)

    def precise(count):
        half_width = stats.t.ppf(0.975, count - 1) * stats.sem(values[:count])
        return half_width <= 0.1 / 1.1 * values[:count].mean()

    first = next(n for n in range(5, 200) if all(precise(n + more) for more in range(6)))
    rule, count = StoppingRule(0.1), 0
    while not rule.is_met:
        rule.add(np.full(len(TRAM_KPIS), values[count]))
        count += 1
    assert count == first + max(5, math.ceil(0.05 * first))


@pytest.mark.parametrize(
    ("precision", "varies", "count", "reached"),
    [
        (None, True, 12, None),
        (None, False, 12, None),  # a count that was stated is still run
        (0.1, False, 1, True),
        (0.1, True, 10, True),  # precise from the fifth on, and five more
        (0.0001, True, 12, False),
    ],
)
def test_a_run_has_enough_at_its_count_or_its_precision(precision, varies, count, reached):
    rule = StoppingRule(precision, 12, varies)
    while not rule.has_enough:
        rule.add(np.full(len(TRAM_KPIS), 100.0 + rule.count % 2))
    assert (rule.count, rule.precision_reached) == (count, reached)


def test_a_precision_that_is_not_reached_is_said_so(city):
    summary = simcore.run(city, precision=0.001, replications=12).summary
    assert (summary["replications"], summary["precision_reached"]) == (12, False)


def test_late_starts_count_first_departures_after_the_window():
    plan = every(600, 2, every(600, 4), line="2", start=EIGHT + 3000)
    found = measure(plan, [[121, 0], [120, 500], [-90, 500], [300, 300], [0, 500], [np.nan, 500]])
    shares = {row: kpis["late_starts"] for row, kpis in found.items()}
    assert shares["*", "*"] == shares["*", "A"] == 2 / 5
    assert (shares["1", "*"], shares["1", "A"], shares["2", "*"]) == (2 / 4, 2 / 4, 0)
    assert math.isnan(shares["*", "B"])


def test_delay_that_is_gained_past_a_missed_stop_still_counts():
    plan = straight_line(A=100, B=500, C=900).trip("T", "ABC", step=100)
    found = measure(plan, [10, np.nan, 200])
    assert found["*", "*"]["swdi"] == found["*", "C"]["swdi"] == 190
    assert found["*", "*"]["delay_mean"] == 105
