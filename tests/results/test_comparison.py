"""Two scenarios on the same random numbers."""

import json

import polars as pl
import pytest
from playwright.sync_api import expect
from pytest import approx
from scipy import stats
from typer.testing import CliRunner

import simcore
from railcast.cli import app
from simcore.studies.comparing import changes_of
from tests.building import EIGHT, HALTING, full_ring, straight_line


def shuttle(mean=20, lines="1"):
    plan = straight_line(2000, A=100, B=900, C=1700)
    for number, line in enumerate(lines * 4):
        plan.trip(f"T{number}", "ABC", at=EIGHT + 600 * number, step=60, line=line)
    return plan.table("halting", HALTING, f"*,*,normal,{mean},3,,")


def difference(result, kpi, stop="*"):
    return result.differences.filter(line="*", stop=stop, kpi=kpi).row(0)[3:]


def test_a_scenario_differs_from_itself_by_exactly_zero(city):
    result = simcore.compare(city, city, replications=3)
    assert len(result.differences) == len(result.base.kpis)
    assert set(result.differences.select("mean", "ci_low", "ci_high").to_numpy().ravel()) == {0}
    assert set(result.summary["verdicts"].values()) == {"no clear change"}


def test_the_same_random_numbers_make_a_small_difference_exact():
    result = simcore.compare(shuttle().load(), shuttle(20.5).load(), replications=5)
    assert difference(result, "halting_time", "B") == approx([0.5] * 3, abs=0.002)
    low, high = result.base.kpis.filter(line="*", stop="B", kpi="halting_time").row(0)[4:]
    assert high - low > 1
    change = changes_of(result).of("halting_time", stop="B")
    assert (change.shown_verdict, change.verdict) == ("negligible", "no clear change")


def test_the_interval_is_students_over_the_pairs():
    variant = shuttle().table("halting", HALTING, "*,*,exponential,20,,,")
    result = simcore.compare(shuttle().load(), variant.load(), replications=8)
    halting = (pl.col("departure") - pl.col("arrival")).mean()
    before, after = (
        side.visits.filter(stop="B").group_by("replication", maintain_order=True).agg(halting)
        for side in (result.base, result.variant)
    )
    paired = stats.ttest_rel(after["departure"], before["departure"]).confidence_interval()
    assert difference(result, "halting_time", "B")[1:] == approx(paired)


def test_a_precision_is_reached_on_both_sides():
    wild = shuttle().table("halting", HALTING, "*,*,exponential,20,,,")
    alone = wild.run(precision=0.2).summary["replications"]
    summary = simcore.compare(shuttle().load(), wild.load(), precision=0.2).summary
    assert summary["precision_reached"]
    assert summary["variant"]["replications"] == summary["replications"] >= alone


def compare(tmp_path, base, variant, *options):
    folders = [str(plan.write(tmp_path / name)) for plan, name in ((base, "a"), (variant, "b"))]
    return CliRunner().invoke(app, ["compare", *folders, "--out", str(tmp_path / "out"), *options])


def test_the_command_writes_the_differences_both_runs_and_a_report(tmp_path, page):
    done, out = (
        compare(tmp_path, shuttle(30, "12"), shuttle(20, "13"), "--deterministic"),
        tmp_path / "out",
    )
    assert "Mean delay: better" in done.stdout
    rows = pl.read_csv(out / "differences.csv", infer_schema=False)
    assert rows.columns == ["line", "stop", "kpi", "mean", "ci_low", "ci_high"]
    assert set(rows["line"]) == {"*", "1"}
    assert json.loads((out / "variant/summary.json").read_text())["completed"] == 8
    page.goto((out / "report.html").as_uri())
    expect(page.locator("h1")).to_contain_text("The variant is better")
    expect(page.locator("header")).to_contain_text("The model is not calibrated")
    expect(page.locator("#map")).to_contain_text("Better (2)")
    expect(page.locator("h1")).to_contain_text("It drops line 2, and adds line 3.")
    expect(page.locator("header")).to_contain_text("The files halting.csv, timetable.csv.")
    expect(page.get_by_role("row", name="Line 2 removed")).to_contain_text("1.60 km")
    expect(page.get_by_role("row", name="Line 3 new")).to_contain_text("2:41 min")  # 2 × 70.3 + 20
    own = pl.read_csv(out / "unmatched.csv", infer_schema=False).filter(
        kpi="halting_time", stop="B"
    )
    assert own.select("change", "line", pl.col("mean").cast(float)).rows() == [
        ("new", "3", 20),
        ("removed", "2", 30),
    ]


@pytest.mark.parametrize(
    ("variant", "status", "message"),
    [
        (straight_line().trip("T", "AQ"), 2, "in the variant, timetable.csv, row 3"),
        (full_ring(), 3, "In the variant: Deadlock"),
    ],
)
def test_a_fault_names_its_side_and_leaves_no_folder(tmp_path, variant, status, message):
    done = compare(tmp_path, shuttle(), variant)
    assert done.exit_code == status
    assert message in done.stderr
    assert not (tmp_path / "out").exists()
