"""Calibration finds what a twin hides."""

import html
import json

import numpy as np
import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.calibration.durations import fit_by_group, fit_durations
from tests.building import EIGHT, HALTING, kinematic_time, straight_line

RATIOS = {"B": (0.7, 0.08), "C": (1.1, 0.05), "D": (0.9, 0.1)}


def line(step=95):
    plan = straight_line(2600, A=100, B=900, C=1700, D=2500)
    for number in range(40):
        plan.trip(f"T{number}", "ABCD", at=EIGHT + 180 * number, step=step)
    return plan


def twin():
    rows = (
        f"{a},{b},{mean},{sd}" for a, (b, (mean, sd)) in zip("ABC", RATIOS.items(), strict=True)
    )
    plan = line(step=110).table("running", "from_stop,to_stop,mean,sd", *rows)
    halts = ("B,,gamma,15,5,", "C,,lognormal,30,10,", "B,,gamma,35,5,09:00-15:00")
    plan.table("halting", "stop,line,distribution,mean,sd,period", *halts)
    return plan.table("entry_delays", "probability,distribution,mean", "0.4,exponential,30")


def observed(plan, folder, seed=7):
    plan.run(replications=20, seed=seed, out=folder)
    return folder / "stop_visits.csv"


@pytest.fixture(scope="module")
def calibrated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibration")
    result = simcore.calibrate(
        line(110).load(), observed(twin(), folder / "seen"), out=folder / "out"
    )
    return result, folder / "out"


def test_each_intervals_speed_ratio_is_found(calibrated):
    found = {
        row[0]: row[1:]
        for row in calibrated[0].intervals["to_stop", "ratio_mean", "ratio_sd"].rows()
    }
    assert found == {stop: approx(ratio, abs=0.015) for stop, ratio in RATIOS.items()}


def test_halting_times_are_found_by_stop_and_time_of_day_though_trams_wait_for_their_time(
    calibrated,
):
    halting = calibrated[0].scenario.inputs.halting
    means = [
        halting.lookup(s, "1", default=None, at=h * 3600).mean
        for s, h in (("B", 8), ("B", 10), ("C", 8))
    ]
    assert means == approx([15, 35, 30], abs=1.5)


def test_entry_delays_are_found(calibrated):
    delay = calibrated[0].scenario.inputs.entry_delays.lookup("1", "A", default=None, at=EIGHT)
    assert delay.probability == approx(0.4, abs=0.08)
    assert delay.probability * delay.distribution.mean == approx(12, abs=2.5)


def test_it_is_validated_on_days_that_the_fit_never_saw(calibrated):
    summary = json.loads((calibrated[1] / "summary.json").read_text())
    assert (summary["days"], summary["validated_on"]) == (15, "one in 4 days")
    assert pl.read_csv(calibrated[1] / "validation.csv")["count"].to_list() == [5 * 40] * 3
    assert summary["after"]["close_share"] == 1 > summary["before"]["close_share"]
    assert summary["after"]["simulated_punctuality"] == approx(
        summary["after"]["observed_punctuality"], abs=0.03
    )


def test_a_notebook_shows_its_answer_and_its_errors(calibrated):
    shown = html.unescape(calibrated[0]._repr_html_())
    assert calibrated[0].summary["answer"] in shown
    assert "Intervals within 3% or 2 s" in shown


def test_an_interval_in_the_report_leads_to_its_curves_and_its_test(calibrated, page):
    page.goto((calibrated[1] / "report.html").as_uri())
    curves = page.wait_for_selector("#curves.js-plotly-plot")
    first = curves.evaluate("(chart) => chart.data.at(-1).x")
    row = page.locator("tbody tr", has=page.locator("a")).last
    row.get_by_role("link").click()
    assert curves.evaluate("(chart) => chart.data.at(-1).x") != first
    error = row.locator("[data-title=Error]").inner_text()
    assert f"off by {error}, against 200 observed runs" in page.inner_text("#one p:visible")


def test_a_result_says_whether_its_model_is_calibrated(calibrated, tmp_path):
    def says(scenario):
        result = simcore.run(scenario, replications=1, out=tmp_path)
        return result.summary["calibrated"], (tmp_path / "report.html").read_text("utf-8")

    folder = calibrated[1] / "scenario"
    is_calibrated, report = says(simcore.load_scenario(folder))
    assert is_calibrated
    assert "calibrated against 15 observed days" in report
    assert "is not calibrated" in says(line().load())[1]
    (folder / "edits.toml").write_text('[[edit]]\nkind = "halting"\nvalue = 5\n')
    assert not says(simcore.load_scenario(folder))[0]
    (folder / "edits.toml").unlink()
    (folder / "running.csv").write_text("from_stop,to_stop,mean\nA,B,1\n")
    is_calibrated, report = says(simcore.load_scenario(folder))
    assert not is_calibrated
    assert "have been changed since" in report


@pytest.mark.long
def test_an_interval_that_hits_a_bound_is_flagged_with_its_likely_cause(tmp_path):
    hidden = line(0).table("running", "from_stop,to_stop,mean,limit_kmh", "A,B,1,15")
    hidden.sheet.lines.clear()
    hidden.track(0, 1700).track(1700, 2600, kmh=120)
    vehicles = ("vehicle_type,length,max_speed_kmh,acceleration,braking", "t,30,120,1,1.2")
    seen = observed(hidden.table("vehicles", *vehicles), tmp_path)
    result = simcore.calibrate(line(0).load(), seen)
    assert result.intervals["bound"].to_list() == ["slow", None, "fast"]
    assert result.intervals["simulated_mean"][0] == approx(kinematic_time(800, 15 / 3.6), rel=0.01)
    slow, fast = (
        f["message"] for f in result.summary["findings"] if f["code"] == "calibration.bound"
    )
    assert ("from A to B" in slow, "traffic light" in slow, "from C to D" in fast) == (True,) * 3


def test_a_halt_that_is_hidden_by_waiting_is_estimated_without_bias():
    chance = np.random.default_rng(1)
    halts, slack = chance.gamma(9, 20 / 9, 20_000), chance.uniform(0, 50, 20_000)
    fit = fit_durations(np.maximum(halts, slack), slack > halts)
    assert (fit.mean, fit.sd) == approx((20, 20 / 3), abs=0.3)


def test_a_group_with_few_samples_or_no_clear_difference_falls_back_to_a_wider_one():
    chance = np.random.default_rng(1)
    groups = [("A", "1", 20, 500), ("A", "2", 40, 100), ("A", "3", 60, 5), ("B", "1", 90, 5)]
    groups += [("C", "1", 30, 200), ("C", "2", 30, 200)]
    rows = [
        (s, line, "*", t, False) for s, line, mean, n in groups for t in chance.normal(mean, 3, n)
    ]
    samples = pl.DataFrame(rows, ["stop", "line", "period", "seconds", "is_bound"], orient="row")
    assert {"".join(key[:2]) for key in fit_by_group(samples, "stop", "line")} == {
        "**",
        "A*",
        "A1",
        "A2",
        "C*",
    }


def test_a_row_for_a_period_holds_only_then():
    plan = (
        straight_line(2000, A=100, B=900, C=1700)
        .trip("Day", "ABC")
        .trip("Night", "ABC", at=25 * 3600)
    )
    motion = plan.table("halting", f"{HALTING},period", "B,*,constant,50,,,,22:00-5:00").drive()
    halts = [motion.departure(trip, "B") - motion.arrival(trip, "B") for trip in ("Day", "Night")]
    assert halts == approx([20, 50], abs=0.002)
