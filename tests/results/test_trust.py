"""Whether a result is sound, and where its fault lies if not."""

import json
import re
from dataclasses import replace

import pytest
from pytest import approx

import simcore
from simcore import Finding
from simcore.clock import format_clock
from simcore.experiments.options import RunOptions
from simcore.results.trust.judging import judge_run
from simcore.results.trust.verdict import NOT_JUDGED, Trust
from simcore.routes.feeds.cutting import CutTrip
from tests.building import EIGHT, HALTING, Plan, straight_line
from tests.commands import railcast
from tests.disrupting import disrupted
from tests.jams import avenue, crowded_stop, every, single_track


def trust_of(plan, **options):
    return plan.run(**options or {"deterministic": True}).summary["trust"]


def only_reason(plan, code="trust.jam"):
    trust = trust_of(plan)
    assert trust["level"] == "unsound"
    [reason] = trust["reasons"]
    assert reason["code"] == code
    return reason


def test_a_service_that_keeps_its_time_is_sound():
    assert trust_of(avenue(300)) == {"level": "sound", "reasons": []}


def test_a_jam_is_traced_to_the_head_of_its_queue():
    """Thirty trams of 35 m queue back past C and B, and most time is lost there."""
    reason = only_reason(crowded_stop())
    assert (reason["x"], reason["y"]) == approx((1600, 0), abs=1)
    assert re.match(r"trams jam at the stop D from 08:0\d, and line 1 runs", reason["message"])


def test_single_track_over_its_capacity():
    plan = single_track().table("halting", HALTING, "*,*,constant,10,,,")
    reason = only_reason(plan)
    assert "on the track between A and B" in reason["message"]
    assert "used in both directions" in reason["message"]
    assert 100 < reason["x"] < 3100


def test_a_light_that_lets_too_few_trams_through():
    """One or two trams in each cycle of 200 s, where more than four come."""
    plan = avenue().table("lights", "light,x,y,cycle,green,offset", "L,1850,0,200,8,0")
    reason = only_reason(plan)
    assert "at the traffic light near" in reason["message"]
    assert reason["x"] == approx(1850, abs=5)


@pytest.mark.parametrize(
    ("cycle", "are_assumed", "says_so"), [(89, True, True), (90, True, False), (89, False, False)]
)
def test_a_jam_at_a_light_says_if_the_planner_never_gave_its_plan(cycle, are_assumed, says_so):
    plan = avenue(25).table("lights", "light,x,y,cycle,green,offset", f"L,1850,0,{cycle},3,0")
    plan.table("halting", HALTING, "*,*,constant,0,,,").set(
        operation__tables_are_assumed=are_assumed
    )
    [jam] = (each for each in trust_of(plan)["reasons"] if each["code"] == "trust.jam")
    assert "Its green time is too short" in jam["message"]
    assert ("assumed or fitted" in jam["message"]) == says_so


def test_trams_that_cannot_enter():
    plan = every(10, straight_line(), "AB", count=100)
    assert "at the stop A" in only_reason(plan)["message"]


def test_layovers_on_the_track():
    """Line 1 stands at B for half an hour between its trips, and line 2 must pass there."""
    plan = straight_line(2000, A=100, B=900, C=1700).set(operation__layover="on_track")
    plan.set(operation__no_room="wait")
    plan.trip("In", "AB", step=90, block="V").trip("On", "BC", EIGHT + 1900, step=90, block="V")
    plan.trip("Past", "ABC", EIGHT + 200, step=90, line="2")
    reason = only_reason(plan)
    assert "at the terminus B" in reason["message"]
    assert "line 2 runs" in reason["message"]


def test_one_jammed_line_among_many_is_enough():
    plan = crowded_stop()
    for number in range(2, 12):
        y = 100j * number
        plan.track(y, 1000 + y).stops(**{f"P{number}": 100 + y, f"Q{number}": 900 + y})
        every(300, plan, (f"P{number}", f"Q{number}"), line=str(number))
    assert "and line 1 runs" in only_reason(plan)["message"]


def test_distances_that_no_tram_can_make_point_to_the_units():
    plan = every(3600, straight_line(11_000, A=1000, B=10_000), "AB", count=3)
    reason = only_reason(plan, "trust.too_far")
    assert "from A to B: at 08:00 it allows 90 s for 9,000 m" in reason["message"]
    assert "network.units" in reason["message"]


def test_a_detour_is_named():
    plan = Plan().track(0, 6000, 6000 + 400j, 400j, bulges=[0, 1, 0]).stops(A=100, B=100 + 400j)
    trust = trust_of(every(3600, plan, "AB", count=3))
    reason, doubt = trust["reasons"]
    assert trust["level"] == "unsound"
    assert (reason["code"], doubt["code"]) == ("trust.too_far", "trust.guessed")
    assert "a detour, as the stops lie 400 m apart" in reason["message"]


def test_delay_that_piles_up_from_trip_to_trip():
    """Each trip of 70 s is given 30 s, and the next starts at once: 60 trips lose 40 min."""
    plan = straight_line()
    for number in range(60):
        plan.trip(f"T{number}", "BA" if number % 2 else "AB", EIGHT + 30 * number, 30, block="V")
    only_reason(plan, "trust.too_slow")


@pytest.mark.parametrize(("step", "level"), [(250, "doubtful"), (90, "unsound")])
def test_advice_mends_a_tight_timetable_but_not_an_impossible_speed(step, level):
    """7 km take over 500 s, and the halt 300 s. In 90 s they would need 280 km/h."""
    plan = every(3600, straight_line(7200, A=100, B=3600, C=7100), "ABC", 3, step // 2)
    plan.table("halting", HALTING, "*,*,constant,300,,,")
    assert simcore.advise(plan.load(), replications=2).trust.level == level


def test_the_delay_of_a_closure_is_an_answer():
    plan = disrupted(avenue(120), "closure", end="09:30", x=1300, y=0)
    result = plan.run(deterministic=True)
    assert result.kpis.filter(line="*", stop="*", kpi="delay_mean")["mean"].item() > 900
    assert result.trust.level == "sound"


def test_a_closure_does_not_excuse_a_jam_elsewhere():
    only_reason(disrupted(crowded_stop(), "closure", x=300, y=0))


def test_late_entries_are_the_planners_own():
    plan = avenue(600, count=20).table(
        "entry_delays", "line,probability,distribution,mean,sd,min,max", "*,1,constant,2400,,,"
    )
    result = plan.run(replications=2)
    assert result.kpis.filter(line="*", stop="*", kpi="delay_mean")["mean"].item() > 2300
    assert result.trust.level == "sound"


@pytest.mark.parametrize(("jams", "level"), [(1, "doubtful"), (6, "unsound")])
def test_a_jam_on_rare_days_is_a_doubt(jams, level):
    """Each adds 20 min to the line's delay, so one adds a minute to the mean of twenty days."""
    strains = [0.0] * (20 - jams) + [1200.0] * jams
    assert judge_run(crowded_stop().load(), RunOptions(20), strains, None).level == level


def test_a_junction_over_its_capacity():
    """Trams crawl over the crossing at 5 km/h, one every 40 s from each side."""
    plan = Plan().track(-900, -20).track(-20, 20, kmh=5).track(20, 900)
    plan.track(-900j, -20j).track(-20j, 20j, kmh=5).track(20j, 900j)
    plan.stops(W=-800, E=800, S=-800j, N=800j).table("halting", HALTING, "*,*,constant,5,,,")
    reason = trust_of(every(40, every(40, plan, "WE", 200, 200), "SN", 200, 200, "2"))["reasons"][0]
    assert "at the junction near" in reason["message"]
    assert (reason["x"], reason["y"]) == approx((0, 0), abs=30)


def test_a_tight_timetable_is_late_and_sound():
    """Forty hops of 49 s and a halt of 20 s, in 50 s each: 13 min late at the end."""
    stops = {f"S{number}": 100 + 500 * number for number in range(41)}
    plan = every(600, straight_line(20_200, **stops), tuple(stops), count=5, step=50)
    assert trust_of(plan.table("halting", HALTING, "*,*,constant,20,,,"))["level"] == "sound"


@pytest.mark.parametrize(("lost", "level"), [(10, "sound"), (30, "doubtful"), (301, "unsound")])
def test_cut_calls(lost, level):
    """300 calls are kept."""
    scenario = avenue(300).load()
    day = replace(scenario.day, cut_trips=[CutTrip("T", "1", lost + 2, 2)])
    assert simcore.run(replace(scenario, day=day), replications=1).trust.level == level


@pytest.mark.parametrize(
    ("code", "calls", "level"),
    [
        ("track.from_shapes", None, "doubtful"),
        ("track.assumed", 14, "sound"),
        ("track.assumed", 15, "doubtful"),
        ("route.wrong_way", 100, "doubtful"),
    ],
)
def test_guesses_that_touch_one_call_in_twenty(code, calls, level):
    guess = Finding("warning", code, "a guess.", calls=calls)
    scenario = replace(avenue(300).load(), findings=(guess,))
    assert simcore.run(scenario, replications=1).trust.level == level


def test_a_verdict_that_was_never_given_is_not_sound():
    assert Trust.from_dict(None).level == "not judged"
    assert Trust.of_comparison(NOT_JUDGED, Trust()).level == "not judged"


@pytest.mark.parametrize(
    "words",
    [
        ["run", "{}"],
        ["compare", "{}", "{}"],
        ["analyse", "{}"],
        ["advise", "{}"],
        ["sweep", "{}", "shift", "line=1", "--vary", "minutes=1,2"],
    ],
    ids=lambda words: words[0],
)
def test_an_unsound_result_opens_with_its_cause(words, tmp_path):
    folder, out = crowded_stop().write(tmp_path / "jam"), tmp_path / "out"
    ran = railcast(*(word.format(folder) for word in words), "--replications", 2, "--out", out)
    assert ran.exit_code == 0
    assert ran.stdout.startswith("This result is unsound: the trams jam.\n")
    assert "jam at the stop D" in ran.stdout
    assert "%" not in ran.stdout
    assert json.loads((out / "summary.json").read_text())["trust"]["level"] == "unsound"
    if words[0] != "analyse":
        [heading] = re.findall(
            "<h1>(.*?)</h1>", (out / "report.html").read_text().split("<script")[0]
        )
        assert heading == "This result is unsound: the trams jam."


def test_a_sweep_past_the_capacity_marks_that_value(tmp_path):
    folder, out = crowded_stop(halt=10).write(tmp_path / "base"), tmp_path / "out"
    edit = ["halting", "stop=D", "change=add", "--vary", "value=5,80"]
    ran = railcast("sweep", folder, *edit, "--deterministic", "--out", out)
    assert ran.exit_code == 0, ran.stderr
    summary = json.loads((out / "summary.json").read_text())
    assert [point["trust"]["level"] for point in summary["points"]] == ["sound", "unsound"]
    assert summary["trust"]["level"] == "doubtful"


def recorded(tmp_path, late=0, trips=60):
    rows = ["trip,stop,arrival,departure"]
    for number in range(trips):
        for call, stop in enumerate("ABCDE"):
            at = EIGHT + 45 * number + 90 * call + late
            rows.append(f"1A{number},{stop},{format_clock(at - 20)},{format_clock(at)}")
    (file := tmp_path / "seen.csv").write_text("\n".join(rows))
    return file


@pytest.mark.parametrize(
    ("late", "trips", "level"), [(0, 60, "sound"), (0, 10, "doubtful"), (2400, 60, "unsound")]
)
def test_observed_days(late, trips, level, tmp_path):
    folder, out = avenue().write(tmp_path / "line"), tmp_path / "out"
    railcast("observe", folder, recorded(tmp_path, late, trips), "--out", out)
    assert json.loads((out / "summary.json").read_text())["trust"]["level"] == level


@pytest.mark.long
def test_the_calibration_of_a_jam_is_no_good_fit(tmp_path):
    plan = avenue().table("lights", "light,x,y,cycle,green,offset", "L,1850,0,200,8,0")
    ran = railcast(
        "calibrate", plan.write(tmp_path / "line"), recorded(tmp_path), "--out", tmp_path / "out"
    )
    assert ran.stdout.startswith("This result is unsound: the trams jam.")
    assert "On data left out of the fit" not in (tmp_path / "out/report.html").read_text()
    assert simcore.load_scenario(tmp_path / "out/scenario").inputs.calibration.median_error is None


@pytest.mark.parametrize("name", ["city", "tunnel", "station", "grid"])
def test_the_examples_are_sound(name, tmp_path):
    simcore.write_example(name, tmp_path)
    assert simcore.run(simcore.load_scenario(tmp_path), replications=3).trust.reasons == ()


@pytest.mark.parametrize("case", ["krakow", "krakow-peak", "krakow-rough"])
def test_the_cases_are_sound(case, shared):
    scenario = simcore.load_scenario(shared / "cases" / case)
    assert simcore.run(scenario, deterministic=True).trust.level == "sound"
    assert simcore.run(scenario, replications=2).trust.level == "sound"


def test_a_sweep_gives_one_fault_for_each_unsound_value():
    jams = Trust.of(Finding("error", "trust.jam", f"trams jam at {stop}.") for stop in "AB")
    trust = Trust.of_sweep(Trust(), {10: Trust(), 20: jams})
    assert trust.explanations == ["At the value 20, trams jam at A."]
