"""Where nothing varies there is no interval, and an interval says what it is of."""

import json

import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.scenario.chance import varies
from tests.building import EIGHT, HALTING, kinematic_time, kpi, straight_line
from tests.commands import railcast

NOTHING_VARIES, CHANCE_ALONE = "Nothing in this model varies", "The ± is of chance alone"
REMEDY = "--set operation.assume=typical"
ENTRY = "line,stop,probability,distribution,mean,sd"
RANDOM_HALTS = "*,*,lognormal,20,8,,"


def shuttle(halts="*,*,constant,20,,,"):
    plan = straight_line(2000, A=100, B=900, C=1700)
    for number in range(8):
        plan.trip(f"T{number}", "ABC", at=EIGHT + 600 * number, step=60)
    return plan.table("halting", HALTING, halts)


def has_no_intervals(frame):
    return frame["ci_low"].is_null().all() and frame["ci_high"].is_null().all()


@pytest.mark.parametrize(
    ("table", "rows", "expected"),
    [
        ("halting", [HALTING, "*,*,constant,20,,,"], False),
        ("halting", [HALTING, RANDOM_HALTS], True),
        ("halting", [HALTING, "*,*,normal,20,0,,"], False),
        ("halting", [HALTING, "*,*,normal,20,8,20,20"], False),
        ("halting", [HALTING, "*,*,uniform,20,5,,"], True),
        ("halting", [HALTING, "*,*,exponential,20,,,"], True),
        ("halting", [HALTING, RANDOM_HALTS, "*,1,constant,20,,,"], False),
        ("halting", ["stop,line,distribution,samples", "*,*,empirical,20 20"], False),
        ("halting", ["stop,line,distribution,samples", "*,*,empirical,20 30"], True),
        ("entry_delays", [ENTRY, "*,*,1,constant,60,"], False),
        ("entry_delays", [ENTRY, "*,*,0.5,constant,60,"], True),
        ("entry_delays", [ENTRY, "*,*,0.5,constant,0,"], False),
        ("entry_delays", [ENTRY, "*,*,0,exponential,60,"], False),
        ("entry_delays", [ENTRY, "*,*,1,exponential,60,"], True),
        ("running", ["from_stop,to_stop,line,mean,sd", "A,B,*,0.9,0"], False),
        ("running", ["from_stop,to_stop,line,mean,sd", "A,B,*,0.9,0.05"], True),
        ("passengers", ["stop,line,boardings_per_hour", "B,*,60"], True),
    ],
)
def test_a_model_varies_just_if_its_days_differ(table, rows, expected):
    plan = shuttle().table(table, *rows)
    assert varies(plan.load()) is expected
    one, other = (plan.drive(seed).visits for seed in (1, 2))
    assert one.equals(other) is not expected


@pytest.mark.parametrize("options", [{}, {"precision": 0.1}, {"precision": 0.1, "replications": 9}])
def test_where_nothing_varies_one_replication_is_run(options):
    result = shuttle().run(**options)
    assert (result.summary["replications"], result.summary["varies"]) == (1, False)
    assert result.summary["precision_reached"] is (True if options else None)
    assert has_no_intervals(result.kpis)


def test_a_stated_count_is_delivered_without_an_interval(tmp_path):
    result = shuttle().run(replications=3, out=tmp_path)
    assert result.summary["replications"] == 3
    assert len(result.visits) == len(pl.read_csv(tmp_path / "stop_visits.csv")) == 3 * 8 * 3
    assert result.kpis.equals(shuttle().run().kpis)
    assert "3 replications, all alike" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(("stated", "count"), [(None, 1), (3, 3)])
def test_a_comparison_in_which_nothing_varies_is_exact(stated, count):
    sides = shuttle().load(), shuttle("*,*,constant,80,,,").load()
    result = simcore.compare(*sides, replications=stated)
    assert (result.summary["replications"], result.summary["varies"]) == (count, False)
    assert result.summary["verdicts"]["delay_mean"] == "worse"
    assert has_no_intervals(result.differences)
    assert kpi(result.variant, "delay_mean", stop="B") == approx(kinematic_time(800) + 20, abs=0.01)


def test_where_one_side_varies_both_get_the_count():
    result = simcore.compare(shuttle().load(), shuttle(RANDOM_HALTS).load())
    assert [side.summary["replications"] for side in (result.base, result.variant)] == [10, 10]
    assert has_no_intervals(result.base.kpis)
    change = result.differences.filter(line="*", stop="*", kpi="delay_mean").row(0, named=True)
    spread = kpi(result.variant, "delay_mean", column="ci_high") - kpi(result.variant, "delay_mean")
    assert change["ci_high"] - change["mean"] == approx(spread)


COMMANDS = {
    "run": [],
    "compare": ["."],
    "sweep": ["setting", "key=operation.gap", "--vary", "value=4,6"],
    "advise": [],
}


def answer_of(command, plan, folder, *more):
    """What it prints, the top of its report, and its summary."""
    scenario, out = plan.write(folder / "scenario"), folder / "out"
    rest = [scenario if each == "." else each for each in COMMANDS[command]]
    done = railcast(command, scenario, *rest, "--out", out, *more)
    assert done.exit_code == 0, done.stderr
    top = (out / "report.html").read_text().partition("<header>")[2].partition("</header>")[0]
    return done.stdout, top, json.loads((out / "summary.json").read_text())


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_says_that_nothing_varies_and_names_the_remedy(command, tmp_path):
    *texts, summary = answer_of(command, shuttle(), tmp_path)
    assert (summary["replications"], summary["varies"]) == (1, False)
    for text in texts:
        assert NOTHING_VARIES in text
        assert REMEDY in text
        assert "±" not in text


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_says_that_its_interval_is_of_chance_alone(command, tmp_path):
    *texts, summary = answer_of(command, shuttle(RANDOM_HALTS), tmp_path)
    assert summary["varies"]
    for text in texts:
        assert CHANCE_ALONE in text
        assert text.count("not calibrated") == 1
        assert "typical" not in text


@pytest.mark.parametrize("command", COMMANDS)
def test_a_result_with_typical_assumptions_leads_to_them(command, tmp_path):
    printed, top, _ = answer_of(command, shuttle(RANDOM_HALTS), tmp_path, *REMEDY.split())
    assert "The result rests on typical assumptions." in printed
    assert 'href="#assumptions"' in top
    assert 'id="assumptions"' in (tmp_path / "out" / "report.html").read_text()


def test_a_comparison_says_which_side_alone_is_typical():
    plain = shuttle(RANDOM_HALTS).load()
    typical = {"kind": "setting", "key": "operation.assume", "value": "typical"}
    result = simcore.compare(plain, plain.with_edits([typical]))
    assert "The variant rests on typical assumptions." in str(result.footing)


def test_one_replication_has_no_interval_to_explain():
    assert CHANCE_ALONE not in str(shuttle(RANDOM_HALTS).run(deterministic=True).footing)
