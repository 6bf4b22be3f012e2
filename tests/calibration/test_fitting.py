"""Calibration finds the causes that a twin hides, and says first where it is off."""

import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.clock import format_clock
from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files
from tests.building import EIGHT, HALTING, V50, kinematic_time, kpi, straight_line

pytestmark = pytest.mark.long  # whole calibrations

STOPS = "ABCDEF"
RUN = kinematic_time(800)
HOLD_UPS = "from_stop,to_stop,mean,sd,period,line,hold_up,hold_up_sd"
FASTER = b'[[edit]]\nkind = "speed_limit"\nfrom_stop = "B"\nto_stop = "C"\nkmh = 70\n'
GAIN = RUN - kinematic_time(800, 70 / 3.6)


@pytest.fixture(autouse=True)
def _few_days(monkeypatch):
    monkeypatch.setattr("simcore.experiments.days._MOST_DAYS", 30)


def line(step=100, lines="1"):
    """Every 5 minutes from 08:00 to 11:00, over five intervals of 800 m."""
    plan = straight_line(4200, **{stop: 100 + 800 * place for place, stop in enumerate(STOPS)})
    for number in range(36):
        name = lines[number % len(lines)]
        plan.trip(f"T{number}", STOPS, at=EIGHT + 300 * number, step=step, line=name)
    return plan


def varied(plan, *rows):
    plan.table("halting", HALTING, "*,*,gamma,20,6,,")
    return plan.table("running", HOLD_UPS, "*,*,1,0.03,,,10,10", *rows)


def fit(plan, twin, folder, change=lambda visits: visits):
    twin.run(replications=16, seed=5, out=folder)
    change(read(folder)).write_csv(folder / "seen.csv")
    return simcore.calibrate(plan.load(), folder / "seen.csv", out=folder / "out")


def read(folder):
    columns = ["replication", "trip", "stop", "arrival", "departure"]
    return pl.read_csv(folder / "stop_visits.csv", columns=columns)


def assert_runs_like(result, twin, points=0.03, seconds=4):
    """The scenario as it is written, beside fresh days of the twin."""
    own = simcore.run(result.scenario, replications=30, seed=11)
    other = twin.run(replications=30, seed=12)
    assert kpi(own, "punctuality") == approx(kpi(other, "punctuality"), abs=points)
    assert kpi(own, "delay_mean") == approx(kpi(other, "delay_mean"), abs=seconds)


def running(result, start, end, hour=10, name="1"):
    return result.scenario.inputs.running.lookup(start, end, name, default=None, at=hour * 3600)


def with_files(scenario, **files):
    more = {name.replace("_", "."): content for name, content in files.items()}
    return draft_from_files("other", {**scenario.recipe.files, **more}, {}, Findings()).finish()


def seconds_from_b_to_c(scenario, folder):
    simcore.run(scenario, deterministic=True, out=folder)
    visits = read(folder).filter(trip="T20")
    return visits["arrival"][2] - visits["departure"][1]


def codes(result):
    return [finding["code"] for finding in result.summary["findings"]]


@pytest.mark.parametrize(
    ("given", "hold", "leeway"), [("all", "first", 0), ("all", "all", 45), ("first", "all", 0)]
)
def test_it_finds_how_drivers_hold(tmp_path, given, hold, leeway):
    twin = varied(line(125)).set(operation__hold=hold, operation__leeway=leeway)
    result = fit(line(125).set(operation__hold=given), twin, tmp_path)
    operation = result.scenario.inputs.settings.operation
    assert (operation.hold, operation.leeway) == (hold, leeway)
    assert "calibration.holding" in codes(result)
    assert_runs_like(result, twin)


@pytest.mark.parametrize(("kept", "lost"), [("arrivals", "departure"), ("departures", "arrival")])
def test_one_of_the_two_times_is_enough(tmp_path, kept, lost):
    twin = varied(line(), "B,C,1,0.03,,,60,40").set(kpi__at=kept)
    result = fit(line().set(kpi__at=kept), twin, tmp_path, lambda visits: visits.drop(lost))
    assert (result.summary["timed_by"], "calibration.no_halts" in codes(result)) == (kept, True)
    assert result.summary["after"]["running_time_error"] < 0.03
    assert_runs_like(result, twin)


def test_time_lost_by_chance_is_a_hold_up_of_its_line_and_its_time_of_day(tmp_path):
    rows = "B,C,1,0.03,06:00-09:00,,50,20", "D,E,1,0.03,,2,40,15"
    twin = varied(line(lines="12"), *rows)
    result = fit(line(lines="12"), twin, tmp_path)
    peak, later = (running(result, "B", "C", hour).hold_up for hour in (8, 10))
    one, other = (running(result, "D", "E", name=name).hold_up for name in "12")
    assert (peak - later, other - one) == approx((40, 30), abs=5)
    plain = running(result, "A", "B")
    assert (plain.mean, plain.sd) == approx((1, 0.03), abs=0.06)
    assert plain.hold_up_sd == approx(10, abs=2.5)
    assert_runs_like(result, twin)


def lit(plan, cycle, green, by_period=""):
    header = "light,x,y,cycle,green,green_by_period"
    return plan.table("lights", header, f"L,1300,0,{cycle},{green},{by_period}")


def test_an_assumed_light_gets_the_green_time_of_each_part_of_the_day(tmp_path):
    twin = lit(line(), 89, 60, "06:00-09:00=25").table("halting", HALTING, "*,*,gamma,20,6,,")
    given = lit(line(), 89, 35).set(operation__tables_are_assumed=True)
    result = fit(given, twin, tmp_path)
    (light,) = result.scenario.inputs.equipment.lights
    assert [light.green_at(hour * 3600) for hour in (8, 10)] == approx([25, 60], abs=6)
    assert running(result, "B", "C").mean == approx(1, abs=0.05)
    assert_runs_like(result, twin)


def test_a_stated_light_keeps_its_plan(tmp_path):
    result = fit(lit(line(), 90, 35), varied(lit(line(), 90, 60)), tmp_path)
    assert [light.green for light in result.scenario.inputs.equipment.lights] == [35]


def test_trips_that_start_early_do_so_in_the_model(tmp_path):
    starts = "probability,distribution,samples", "1,empirical,-120 -90 0 40"
    twin = varied(line()).table("entry_delays", *starts).set(kpi__at="first")
    result = fit(line().set(kpi__at="first"), twin, tmp_path)
    assert kpi(simcore.run(result.scenario, replications=30), "early") == approx(0.5, abs=0.08)


def test_a_stop_where_two_trams_stand_at_once_gets_two_places(tmp_path):
    def in_pairs():
        plan = line()
        for number in range(36):
            plan.trip(f"U{number}", STOPS, at=EIGHT + 300 * number + 45, step=100, line="2")
        return plan

    twin = in_pairs().table("halting", HALTING, "C,*,constant,90,,,").set(operation__hold="first")
    result = fit(in_pairs(), twin.table("platforms", "stop,places", "C,2"), tmp_path)
    assert result.scenario.inputs.places.values == {("C",): 2}


def test_a_higher_limit_saves_time_where_the_model_had_to_be_slowed_down(tmp_path):
    result = fit(line(), varied(line(), "B,C,1,0.03,,,150,30"), tmp_path)
    base, faster = result.scenario, with_files(result.scenario, edits_toml=FASTER)
    before, after = (seconds_from_b_to_c(each, tmp_path / "run") for each in (base, faster))
    assert before == approx(RUN + 150, rel=0.03)
    assert before - after >= 0.9 * GAIN


def test_a_higher_limit_shows_through_a_fitted_one_and_is_reported_under_a_stated_one(tmp_path):
    base = line().table("running", "from_stop,to_stop,mean,limit_kmh", "B,C,1,15").load()
    record = b'{"digest": "", "days": 1, "intervals": 5, "fitted_intervals": 5, "median_error": 0}'
    fitted = with_files(base, edits_toml=FASTER, calibration_json=record)
    slow = kinematic_time(800, 15 / 3.6)
    assert seconds_from_b_to_c(fitted, tmp_path) == approx(slow - GAIN, abs=0.05)
    (finding,) = with_files(base, edits_toml=FASTER).findings
    assert (finding.code, finding.file, finding.row) == ("edits.limit_hidden", "running.csv", 2)


def test_the_first_sentence_gives_the_worst_gap_and_later_results_carry_it(tmp_path):
    def late_when_left_out(visits):
        more = pl.when(pl.col("replication") % 4 == 0).then(200).otherwise(0)
        return visits.with_columns(pl.col("arrival", "departure") + more)

    result = fit(line(), varied(line()), tmp_path, late_when_left_out)
    answer = result.summary["answer"]
    assert answer.startswith("On data left out of the fit, the model does not fit: punctuality is")
    assert "against 0.0% observed" in answer
    (reason,) = result.trust.reasons
    assert "left out differs from that of the fit" in reason.message
    later = simcore.run(result.scenario, replications=1, out=tmp_path / "later")
    assert later.trust.reasons == (reason,)
    assert "gap was that punctuality is" in (tmp_path / "later/report.html").read_text("utf-8")


def test_a_timetable_that_was_made_from_the_records_proves_nothing(tmp_path):
    twin = varied(line(), "*,*,1,0.1,06:00-12:00,,60,80").set(operation__hold="first")
    twin.run(replications=1, out=tmp_path)
    visits, copy = read(tmp_path), line().set(operation__hold="first")
    copy.rows = [
        f"{trip},1,,{stop},{format_clock(arrival)},{format_clock(departure)},,,"
        for _, trip, stop, arrival, departure in visits.rows()
    ]
    result = simcore.calibrate(copy.load(), tmp_path / "stop_visits.csv")
    assert result.summary["holding"]["hold"] == "first"
    assert "The timetable repeats the recorded times" in result.trust.reasons[-1].message


def test_missing_records_are_no_gap_in_headways_or_punctuality(tmp_path):
    def with_holes(visits):
        return visits.sample(fraction=0.8, seed=1).sort("replication", "trip", "arrival")

    after = fit(line(), varied(line()), tmp_path, with_holes).summary["after"]
    for figure, close in (("irregularity", 0.015), ("punctuality", 0.02), ("delay", 3)):
        assert after[f"simulated_{figure}"] == approx(after[f"observed_{figure}"], abs=close)


@pytest.mark.parametrize("ratio", [0.6, 1.0, 1.3])
def test_a_hold_up_comes_on_top_at_any_speed_ratio(tmp_path, ratio):
    plan = line().table("running", HOLD_UPS, f"B,C,{ratio},0,,,25,0")
    expected = kinematic_time(800, ratio * V50) + 25
    assert seconds_from_b_to_c(plan.load(), tmp_path) == approx(expected, abs=0.01)


@pytest.mark.parametrize(
    "change",
    [
        lambda visits: visits.with_columns(departure="arrival"),
        lambda visits: visits.with_columns(trip="x" + pl.col("trip")).drop("departure"),
    ],
    ids=["one time in both columns", "trips that the timetable lacks"],
)
def test_untidy_arrivals_fit_too(tmp_path, change):
    summary = fit(line(), varied(line()), tmp_path, change).summary
    assert (summary["timed_by"], summary["holding"]["hold"]) == ("arrivals", "all")
    assert summary["after"]["running_time_error"] < 0.03


def test_a_model_that_is_fitted_to_a_few_hours_says_so_in_every_result(tmp_path):
    def first_hour(visits):
        return visits.filter(pl.col("departure") < EIGHT + 3000)

    result = fit(line(), varied(line()), tmp_path, first_hour)
    (reason,) = result.trust.reasons
    assert (reason.code, "from 08:00 to 09:00" in reason.message) == ("trust.few_hours", True)
    assert simcore.run(result.scenario, replications=1).trust.reasons == (reason,)


def test_a_line_that_is_off_is_named_though_the_network_is_not(tmp_path):
    def one_late_when_left_out(visits):
        is_late = (pl.col("replication") > 8) & (pl.col("trip").str.slice(1).cast(int) % 12 == 5)
        return visits.with_columns(pl.col("arrival", "departure") + 200 * is_late)

    plan = line(lines="111112111111")
    varied(line(lines="111112111111")).run(replications=72, seed=5, out=tmp_path)
    one_late_when_left_out(read(tmp_path)).filter(pl.col("replication") > 8).write_csv(
        tmp_path / "a"
    )
    read(tmp_path).filter(pl.col("replication") <= 8).write_csv(tmp_path / "b")
    result = simcore.calibrate(plan.load(), tmp_path / "b", validate=tmp_path / "a")
    assert "does not fit: the punctuality of line 2 is off" in result.summary["answer"]
