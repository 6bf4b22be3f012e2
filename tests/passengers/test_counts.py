"""Journeys that are fitted to counts give those counts back."""

import csv
import io

import polars as pl
import pytest
from pytest import approx

import simcore
from tests.building import Plan, straight_line
from tests.maps import draft_of, said
from tests.passengers.travelling import HOUR, at_stop, demand, trams_at, with_places

EVERY_TEN = range(0, 2 * HOUR, 600)
HEADER = "stop,boardings,alightings"


def counted(*rows, stops="ABC", header=HEADER):
    return with_places(trams_at(EVERY_TEN, stops), 1000).table("counts", header, *rows)


def totals(plan, *keys):
    """Those who board and who alight, by stop or by these columns."""
    visits = plan.run(deterministic=True).visits
    sums = visits.group_by(keys or "stop").agg(pl.sum("boarded", "alighted"))
    return {"".join(row[:-2]): row[-2:] for row in sums.iter_rows()}


def near(expected, by=2):
    return {key: approx(value, abs=by) for key, value in expected.items()}


def message(plan, code):
    [finding] = said(plan.draft(), f"passengers.{code}")
    return finding.message


def test_three_stops_leave_no_choice_and_an_even_service_gets_even_loads():
    plan = counted("A,1200,0", "B,360,480", "C,0,1080")
    result = plan.run(deterministic=True)
    assert result.summary["passengers"] == {
        "demand": "counts", "started": 1560, "arrived": 1560, "stranded": 0,
    }  # fmt: skip
    assert at_stop(result, "A", "boarded") == approx([100] * 12, abs=1)
    assert totals(plan) == near({"A": (1200, 0), "B": (360, 480), "C": (0, 1080)})
    assert not plan.findings("warning")


def test_alightings_are_scaled_to_the_boardings():
    plan = counted("A,1000,", "B,200,500", "C,,1000")
    assert totals(plan) == near({"A": (1000, 0), "B": (200, 400), "C": (0, 800)})
    assert "300 passengers (25.0%) apart" in message(plan, "unbalanced")
    assert "scaled by -20.0%" in message(plan, "unbalanced")


def test_each_period_gets_its_own_counts():
    rows = ["A,600,0,08:00,09:00", "B,0,600,08:00,09:00", "C,0,0,08:00,09:00"]
    rows += ["A,120,0,09:00,10:00", "B,0,0,09:00,10:00", "C,0,120,09:00,10:00"]
    result = counted(*rows, header=f"{HEADER},from,to").run(deterministic=True)
    assert at_stop(result, "A", "boarded") == [100] * 6 + [20] * 6
    assert at_stop(result, "C", "alighted") == [0] * 6 + [20] * 6


def test_a_days_total_includes_its_peak():
    plan = counted("A,720,,", "A,600,08:00,09:00", header="stop,boardings,from,to", stops="AB")
    assert at_stop(plan.run(deterministic=True), "A", "boarded") == [100] * 6 + [20] * 6


def test_chosen_hours_get_their_share_of_a_days_total():
    plan = counted("A,1200,0", "B,0,1200", stops="AB").set(timetable__from="09:00")
    assert at_stop(plan.run(deterministic=True), "A", "boarded") == [100] * 6


def test_without_alightings_the_boardings_are_met_and_all_get_off():
    found = totals(counted("A,600", "B,300", header="stop,boardings"))
    assert [found[stop][0] for stop in "ABC"] == approx([600, 300, 0], abs=1)
    assert found["B"][1] + found["C"][1] == 900


def test_those_who_change_are_counted_on_both_trams():
    plan = Plan().track(0, 3000).stops(A=100, B=900, C=1700, D=2500)
    trams_at(EVERY_TEN, "AB", plan), trams_at(range(300, 2 * HOUR, 600), "BCD", plan, "2")
    rows = "A,1,600,0", "B,1,0,600", "B,2,900,0", "C,2,100,300", "D,2,0,700"
    with_places(plan, 1000).table("counts", "stop,line,boardings,alightings", *rows)
    expected = {"A1": (600, 0), "B1": (0, 600), "B2": (900, 0), "C2": (100, 300), "D2": (0, 700)}
    assert totals(plan, "stop", "line") == near(expected, 4)
    assert 1000 < plan.run(deterministic=True).summary["passengers"]["started"] < 1600


def test_an_id_tells_the_direction():
    plan = Plan().track(0, 2000).track(2000 + 8j, 8j)
    plan.stops(A=100, B=900, C=1700, c=1700 + 8j, b=900 + 8j, a=100 + 8j)
    trams_at(EVERY_TEN, "ABC", plan), trams_at(EVERY_TEN, "cba", plan)
    expected = {"A": (300, 0), "B": (500, 100), "C": (0, 700)}
    expected |= {"c": (400, 0), "b": (50, 350), "a": (0, 100)}
    plan.table("counts", HEADER, *(f"{stop},{on},{off}" for stop, (on, off) in expected.items()))
    assert totals(plan) == near(expected, 3)


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        ("C,100,0,", "impossible_count", "100 boardings (25.0%) cannot be met"),
        ("Q,100,0,", "unknown_stop", '"Q", so its 100 boardings (25.0%) are left out'),
        ("B,100,0,7", "unknown_line", '"7" runs, so its 100 boardings (25.0%) are left out'),
        ("A,100,0,", "counted_twice", "100 boardings (25.0%) are added"),
        ("Total,300,300,", "uncounted_stop", "12 calls (33.3%): B."),
    ],
)
def test_what_does_not_fit_is_reported_with_its_size(row, code, words):
    assert words in message(counted("A,300,0,", "C,0,300,", row, header=f"{HEADER},line"), code)


def test_more_cannot_alight_than_are_on_board():
    plan = counted("A,100,0", "B,300,300", "C,0,100")
    assert totals(plan) == near({"A": (100, 0), "B": (300, 100), "C": (0, 300)})
    assert "400 alightings (100.0%)" in message(plan, "poor_fit")


def test_counts_that_meet_no_tram_leave_a_day_with_no_passengers():
    assert totals(counted("Q,5,5")) == dict.fromkeys("ABC", (0, 0))


def test_journeys_outrank_counts_and_counts_an_assumed_number():
    plan = counted("A,120,0", "C,0,120").set(passengers__assumed_journeys=5000)
    assert plan.run(deterministic=True).summary["passengers"]["started"] == 120
    demand(plan, ("A", "B", 7, 0, 600))
    assert plan.run(deterministic=True).summary["passengers"]["started"] == 7
    assert {f.file for f in said(plan.draft(), "passengers.outranked")} == {
        "counts.csv", "scenario.toml",
    }  # fmt: skip


def test_a_variant_keeps_the_journeys_of_its_base(tmp_path):
    base = counted("A,1200,0", "B,360,480", "C,0,1080").load()
    fewer = base.with_timetable(base.timetable.filter(pl.col("trip") != "1-ABC-3"))
    fewer.save(tmp_path / "saved")
    keener = base.with_edits([{"kind": "setting", "key": "passengers.change_penalty", "value": 0}])
    for variant in (fewer, simcore.load_scenario(tmp_path / "saved"), keener):
        assert variant.patronage.journeys.counts == approx(base.patronage.journeys.counts)
    boarded = at_stop(simcore.run(fewer, deterministic=True), "A", "boarded")
    assert boarded == approx([100] * 3 + [200] + [100] * 7, abs=1)


def test_a_table_of_roads_may_be_called_counts():
    plan = straight_line().trip("T", "AB").table("counts", "stop,places", "A,2")
    assert plan.load().patronage is None


def test_zurichs_counts_come_back(shared):
    """Line 9 gets an equal share with each other day line, at the stops of its usual route.

    Those have over 300 calls. A festival parts the line that day, so each half balances by itself.
    """
    files = {path.name: path.read_bytes() for path in (shared / "data/cities/zurich").iterdir()}
    calls = draft_of(files).finish().timetable["stop"].value_counts()
    regular = set(calls.filter(pl.col("count") > 300)["stop"])
    text = (shared / "data/passengers/zurich-stops-2018.csv").read_text(encoding="utf-8")
    counts = {
        row["HST_KURZ"]: [
            float(row[column]) / sum(not line.startswith("N") for line in row["LINIEN"].split(","))
            for column in ("EIN_DWV", "AUS_DWV")
        ]
        for row in csv.DictReader(io.StringIO(text))
        if row["HST_KURZ"] in regular
    }
    assert len(counts) >= 28
    rows = (f"{stop},{on:.1f},{off:.1f}" for stop, (on, off) in counts.items())
    scenario = draft_of(files | {"counts.csv": "\n".join([HEADER, *rows]).encode()}).finish()
    visits = simcore.run(scenario, deterministic=True).visits
    found = visits.group_by("stop").agg(pl.sum("boarded", "alighted")).rows_by_key("stop")
    west = {"SCHA", "HEUR", "TALW", "GOLP", "SWIE", "BWIE", "WERE", "STAU"}
    for half in (west, counts.keys() - west):
        balance = sum(counts[stop][0] for stop in half) / sum(counts[stop][1] for stop in half)
        for stop in half:
            on, off = counts[stop]
            assert found[stop][0] == approx((on, off * balance), rel=0.02), stop


@pytest.mark.parametrize(
    ("rows", "share"),
    [
        (["A,900,0", "C,0,900", "Mill,100,0"], "10%"),
        (["A,600,0", "C,200,600", "Mill,200,0"], "40%"),
        (["A,960,0", "C,0,960", "Mill,40,0"], None),
    ],
)
def test_a_result_is_doubtful_if_many_boardings_are_left_out(rows, share):
    reasons = counted(*rows).run(deterministic=True).trust.reasons
    found = [each.message.split(" are ")[0] for each in reasons]
    assert found == ([f"{share} of the boardings in counts.csv"] if share else [])
