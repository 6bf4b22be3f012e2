"""`railcast optimise` and `optimise`: their files, their words and their refusals."""

import json
import signal
import tomllib
from types import SimpleNamespace

import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.clock import format_clock
from simcore.compiling.progress import announce
from simcore.optimising import budget
from simcore.optimising.choosing import Choice, chosen_of
from simcore.optimising.trials import AIM, Scores, judge
from simcore.results import optimisation_wording
from simcore.results.kpi_change import Change
from simcore.studies.optimising import limits_of, report_of
from tests.building import EIGHT, HALTING
from tests.commands import railcast
from tests.layouts import double_track
from tests.optimising.test_fleet import by_matching, shuttles
from tests.optimising.towns import gaps_at, trunk
from tests.publishing.feeds import column, errors_in, scenario_of, town

# 12 gaps of 1 min and 11 of 9 min.
BUNCHED_WAIT = 60 * (12 + 11 * 81) / (2 * (12 + 11 * 9))
OTHER_LEVERS = ["running_times", "timing_points", "layovers", "blocks"]
ONLY_OFFSETS = [word for lever in OTHER_LEVERS for word in ("--without", lever)]


def bunched():
    return trunk((0, 10, "ABCD"), (1, 10, "ABCD"))


def command(plan, folder, *options):
    plan.write(folder / "given")
    return railcast("optimise", folder / "given", "--out", folder / "out", *options)


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text())


def network_difference(folder, kpi):
    rows = pl.read_csv(folder / "differences.csv", schema_overrides={"line": pl.String})
    return rows.filter(line="*", stop="*", kpi=kpi)["mean"].item()


def test_the_command_says_what_it_found_and_writes_it(tmp_path):
    said = command(bunched(), tmp_path, "--fix-line", 1, *ONLY_OFFSETS)
    out, summary = tmp_path / "out", summary_in(tmp_path / "out")
    assert "Best so far, not yet checked: the combined wait 150" in said.stderr
    assert said.stdout.startswith("The model is uncalibrated. With 1 change and ")
    assert f"the combined wait falls from {BUNCHED_WAIT:.0f} s to 150 s" in said.stdout
    [change] = pl.read_csv(out / "changes.csv").to_dicts()
    assert change["change"].startswith("Line 2 leaves 4 minutes later, which evens out the trams")
    assert (change["line"], change["period"], change["minutes"]) == (2, "*", 4)
    [choice] = (each for each in summary["choices"] if each["number"] == summary["chosen"])
    gains = network_difference(out, "combined_wait"), choice["differences"]["combined_wait"]["mean"]
    assert [*gains, -change["gain"]] == approx([150 - BUNCHED_WAIT] * 3, abs=0.1)
    assert (summary["trust"]["level"], summary["limits"]["fix_lines"]) == ("sound", ["1"])
    edits = tomllib.loads((out / "edits.toml").read_text())["edit"]
    edited = simcore.load_scenario(tmp_path / "given").with_edits(edits)
    for scenario in (simcore.load_scenario(out / "scenario"), edited):
        assert set(gaps_at(scenario, "A")) == {5}
    assert {"gtfs.zip", "timetable.xlsx"} <= {file.name for file in out.iterdir()}
    assert "Fixed: line 1." in (out / "report.html").read_text()


def test_with_nothing_better_it_says_so_and_writes_todays_timetable(tmp_path):
    (earlier := tmp_path / "out" / "choice-3").mkdir(parents=True)
    (earlier / "edits.toml").write_text("")
    said = command(trunk((0, 10, "ABCD"), (5, 10, "ABCD")), tmp_path, *ONLY_OFFSETS)
    out, summary = tmp_path / "out", summary_in(tmp_path / "out")
    assert "Nothing is clearly better than today’s timetable." in said.stdout.splitlines()[0]
    assert (summary["chosen"], summary["improved"], earlier.exists()) == (None, False, False)
    assert pl.read_csv(out / "changes.csv").is_empty()
    assert network_difference(out, "combined_wait") == 0
    today, written = map(simcore.load_scenario, (tmp_path / "given", out / "scenario"))
    assert written.timetable.equals(today.timetable)
    assert column((out / "gtfs.zip").read_bytes(), "2-0")[0] == "08:05"


@pytest.mark.parametrize("is_compiling", [True, False])
def test_a_slow_start_is_not_taken_for_a_good_timetable(monkeypatch, is_compiling):
    """The first trial takes twice the minute that the search has."""
    given, clock = bunched().load(), [1.0]
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: clock[0]))

    def slow(trials):
        if clock[0] < 120:
            announce(0.0 if is_compiling else None)
            clock[0] += 120
            announce(None)
        return [judge(given, trial) for trial in trials]

    summary = simcore.optimise(given, minutes=1, judge=slow, without=OTHER_LEVERS).summary
    assert summary["ran_out"] != is_compiling
    assert summary["improved"]


@pytest.mark.parametrize(
    ("options", "why"),
    [({"minutes": 1e-9}, "The time ran out"), ({"should_stop": lambda: True}, "stopped early")],
)
def test_a_search_that_tried_nothing_does_not_say_that_nothing_is_better(options, why):
    result = simcore.optimise(bunched().load(), without=["offsets"], **options)
    assert "ended before it had tried another timetable" in result.summary["answer"]
    assert why in result.summary["answer"]


def test_a_stop_before_the_vehicles_are_saved_is_no_clash():
    with pytest.raises(simcore.RailcastError, match="stopped before it had a timetable with 1 veh"):
        simcore.optimise(shuttles().load(), vehicles=1, should_stop=lambda: True)


def test_a_saving_is_chosen_if_the_best_of_the_search_fails_its_check():
    def choice(vehicles, difference):
        scores = Scores(vehicles, False, {AIM: [300 + difference]}, [])
        return Choice([], scores, {AIM: (difference, 2.0)}, vehicles - 10, False)

    today = choice(10, 0).scores
    saving, unclear, clear, dearer = choice(9, 1), choice(10, -1), choice(10, -3), choice(12, -9)
    assert chosen_of([saving, unclear, dearer], unclear, today, 10) is saving
    assert chosen_of([saving, clear, dearer], clear, today, 10) is clear
    assert chosen_of([unclear, dearer], unclear, today, 10) is None
    assert chosen_of([worse := choice(9, 5)], worse, today, 9) is worse


def test_with_some_hours_it_says_how_the_gaps_to_the_others_change():
    given = bunched().set(timetable__to="09:00", timetable__lines=["1", "2"]).load()
    lines, hours = simcore.optimise(given, fix_lines="1", without=OTHER_LEVERS).summary["caveats"]
    assert "saw only lines 1 and 2" in lines
    assert "start until 09:00. The others stay, so the gaps to them change by up to 4 min" in hours


def test_a_vehicle_saved_in_some_hours_is_not_promised_for_the_day():
    given = shuttles(trips=8).set(timetable__to="10:00").load()
    summary = simcore.optimise(given, without=["offsets", "running_times"]).summary
    assert summary["vehicles"] == {"before": 4, "after": 3}
    assert "the whole timetable may need more vehicles than today’s" in " ".join(summary["caveats"])


def test_a_change_too_small_to_matter_is_called_so():
    def words(by):
        change = Change("combined_wait", (262, 1), (262 + by, 1), (by, 0.5), "", False)
        return optimisation_wording._movement(change)

    assert words(-2).endswith("which is negligible")
    assert "negligible" not in words(-60)


def test_even_times_that_only_get_blocks_are_not_sold_as_better():
    plan = double_track()
    for number in range(12):
        for stops, minute in (("ABCD", 0), ("dcba", 5)):
            plan.trip(f"{stops}{number}", stops, EIGHT + 60 * (10 * number + minute), 60)
    answer = simcore.optimise(plan.load(), without=["running_times"]).summary["answer"]
    assert "Nothing is clearly better than today’s times, with the same 1 vehicle." in answer
    assert answer.endswith("has blocks, which today’s lacks.")


def test_saving_vehicles_warns_of_the_drivers_duties(tmp_path):
    given = shuttles().load()
    result = simcore.optimise(given, out=tmp_path, without=["offsets", "running-times"])
    assert by_matching(given.day.timetable.trips) == 3
    assert result.summary["vehicles"] == {"before": 4, "after": 3}
    assert network_difference(tmp_path, "vehicles") == -1
    assert "3 vehicles in place of 4" in result.summary["answer"]
    assert "duties and breaks" in result._repr_html_()


def test_another_choice_has_a_folder_whose_edits_give_its_vehicles(tmp_path):
    """Each trip needs 5 min more than it has, which layovers of 4 min cannot give."""
    halts = "*,*,constant,20", "B,*,constant,380", "c,*,constant,380"
    given = shuttles(2, layover=4).table("halting", HALTING, *halts).load()
    summary = simcore.optimise(given, out=tmp_path).summary
    other = summary["choices"][-1]
    edits = tomllib.loads((tmp_path / other["folder"] / "edits.toml").read_text())["edit"]
    kpis = simcore.run(given.with_edits(edits)).kpis.filter(line="*", stop="*", kpi="vehicles")
    assert kpis["mean"].item() == other["vehicles"] > 2 == summary["vehicles"]["after"]
    assert pl.read_csv(tmp_path / other["folder"] / "changes.csv").height == len(edits)


def test_a_feed_with_cut_trips_gives_the_figures_of_the_check(tmp_path):
    feed = town()
    for number in range(12):
        start = EIGHT + 600 * (number // 2) + 60 * (number % 2)
        times = [format_clock(start + 120 * call) for call in range(6)]
        feed.trip(f"T{number}", "WABCDE", times=times, route=("r1", "r2")[number % 2])
    options = {"replications": 4, "fix_lines": "1", "without": OTHER_LEVERS}
    result = simcore.optimise(scenario_of(feed), out=tmp_path, **options)
    assert result.summary["improved"]
    published = (tmp_path / "gtfs.zip").read_bytes()
    assert not errors_in(published)
    assert column(published, "T1")[0] == "08:05"
    written = simcore.load_scenario(tmp_path / "scenario")
    assert simcore.run(written, replications=4, seed=2).kpis.equals(result.comparison.variant.kpis)


def test_the_check_is_the_comparison_and_leaves_out_disruptions(tmp_path):
    plan = bunched().table("halting", HALTING, "*,*,lognormal,20,8,,")
    closure = {"kind": "closure", "from_stop": "B", "to_stop": "C", "from": "08:30", "minutes": 20}
    result = simcore.optimise(plan.load().with_edits([closure]), out=tmp_path, replications=3)
    choice = result.summary["choices"][result.summary["chosen"] - 1]
    for kpi in ("combined_wait", "punctuality"):
        assert network_difference(tmp_path, kpi) == approx(choice["differences"][kpi]["mean"])
    usual = simcore.run(plan.load(), replications=3, seed=2)
    assert result.comparison.base.kpis.equals(usual.kpis)
    assert "Disruptions are left out" in " ".join(report_of(result).sentences)


def test_with_demand_the_answer_is_the_journey_time():
    plan = bunched().table("demand", "origin,destination,from,to,passengers", "A,D,08:01,09:51,440")
    result = simcore.optimise(plan.load(), without=OTHER_LEVERS, fix_lines="1", replications=10)
    assert "the mean journey falls" in report_of(result).answer
    choice = result.summary["choices"][result.summary["chosen"] - 1]
    # Of every 10 minutes, the waits were (1 + 81) / 20 and are now (25 + 25) / 20.
    assert choice["differences"]["journey_time"]["mean"] == approx(-96, rel=0.1)


def test_the_first_interrupt_keeps_the_best(tmp_path, monkeypatch):
    usual, in_words = signal.getsignal(signal.SIGINT), optimisation_wording.best_so_far

    def interrupting(progress):
        if signal.getsignal(signal.SIGINT) is not usual:
            signal.raise_signal(signal.SIGINT)
        return in_words(progress)

    monkeypatch.setattr(optimisation_wording, "best_so_far", interrupting)
    said = command(bunched(), tmp_path)
    summary = summary_in(tmp_path / "out")
    assert (said.exit_code, summary["stopped"], summary["improved"]) == (0, True, True)
    assert "stopped early" in said.stdout
    assert signal.getsignal(signal.SIGINT) is usual


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--largest-shift", 0.5], "the largest shift (0.5 min) clashes with whole minutes"),
        (["--without", "speed"], "is no lever"),
        (["--fix-connection", "B,1"], "a connection is a stop and two lines"),
        (["--fix-line", 1, "--fix-line", 2], "all lines are fixed"),
        (["--minutes", "nan"], "minutes must be above 0"),
        (["--replications", 0], "replications"),
    ],
)
def test_limits_that_clash_are_refused(tmp_path, options, complaint):
    said = command(bunched(), tmp_path, *options)
    assert (said.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert complaint in said.stderr


def test_a_check_with_no_interval_is_refused():
    given = bunched().table("halting", HALTING, "*,*,lognormal,20,8,,").load()
    with pytest.raises(simcore.RailcastError, match="cannot tell a gain from chance"):
        simcore.optimise(given, replications=1)


def test_a_folder_in_the_way_is_refused_before_the_search(tmp_path):
    (tmp_path / "scenario").mkdir()
    (tmp_path / "scenario" / "notes.txt").write_text("mine")
    with pytest.raises(simcore.RailcastError, match="is no part of the new scenario"):
        simcore.optimise(bunched().load(), out=tmp_path, progress=pytest.fail)


def test_a_connections_stop_may_have_a_comma():
    [connection] = limits_of(fix_connections="Zürich, Central, 4, 15").fixed_connections
    assert connection == ("Zürich, Central", "4", "15")
