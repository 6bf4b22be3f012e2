"""Where a line loses its time, and what is named as the cause."""

import math

import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.studies.running import losses_in_words
from tests.building import EIGHT, HALTING, QUARTER_TURN, V50, Plan, kinematic_time, straight_line
from tests.commands import railcast

ENTRY_DELAYS = "line,probability,distribution,mean"
CLEAR = math.ceil(kinematic_time(800))  # s that a timetable must allow from A to B


@pytest.fixture
def worst(tmp_path):
    """The first row of lost_time.csv, and the headline of a run."""

    def analysed(plan):
        railcast("analyse", plan.write(tmp_path / "line"), "--out", tmp_path)
        return pl.read_csv(tmp_path / "lost_time.csv").row(0, named=True), headline(plan)

    return analysed


def headline(plan):
    return losses_in_words(plan.run())[0].replace("\u00a0", " ")


def slowing_costs(speed, metres):
    """From 50 km/h and back. The limit holds until the tram's 30 m have left it."""
    changing = (V50 - speed) ** 2 / (2 * V50) * (1 / 1.2 + 1 / 1.0)
    return changing + (metres + 30) * (1 / speed - 1 / V50)


def with_slow_middle():
    plan = Plan().track(0, 400, kmh=50).track(400, 500, kmh=15).track(500, 1000, kmh=50)
    return plan.stops(A=100, B=900)


def test_a_light_is_named(worst):
    plan = straight_line().equip("light", "Market", 500, cycle=120, green=30, offset=80)
    row, said = worst(plan.trip("T", "AB", step=CLEAR))
    lost = 80 + kinematic_time(400) - kinematic_time(800)
    assert (row["main_cause"], row["junction"]) == ("light", 0)
    assert row["light"] == approx(lost, abs=0.01)
    assert f"traffic lights cost {lost:.0f} s a trip, most of all “Market”" in said


def test_a_low_limit_is_named(worst):
    row, said = worst(with_slow_middle().trip("T", "AB", step=CLEAR))
    lost = slowing_costs(15 / 3.6, 100)
    assert (row["main_cause"], row["curves"]) == ("limits", 0)
    assert row["limits"] == approx(lost, abs=0.02)
    assert f"speed limits below the usual 50 km/h cost {lost:.0f} s a trip" in said


def test_a_curve_is_named(worst):
    """A quarter circle of 25 m, at 1 m/s² sideways."""
    arc = 25 * math.pi / 2
    plan = Plan().track(-500, 0, 25 + 25j, 25 + 525j, bulges=[0, QUARTER_TURN, 0], kmh=50)
    plan.stops(A=-400, B=25 + (425 - arc) * 1j)
    plan.texts["scenario.toml"] = "[network]\ncurve_acceleration = 1.0\n"
    row, said = worst(plan.trip("T", "AB", step=CLEAR))
    assert (row["main_cause"], row["limits"]) == ("curves", 0)
    assert row["curves"] == approx(slowing_costs(math.sqrt(25 * 1.0), arc), abs=0.05)
    assert "slowing for curves costs" in said


def test_a_hold_up_is_named(worst):
    plan = straight_line().table("running", "from_stop,to_stop,mean,hold_up", "A,B,,30")
    row, said = worst(plan.trip("T", "AB", step=CLEAR))
    assert (row["main_cause"], row["hold_ups"]) == ("hold_ups", 30)
    assert row["gained"] == approx(kinematic_time(800) + 30 - CLEAR, abs=0.01)
    assert "hold-ups of no known cause, like traffic or unmapped lights, cost 30 s a trip" in said


def test_a_limit_that_the_timetable_allows_for_is_not_blamed_for_a_shorter_wait(worst):
    allowed = math.ceil(kinematic_time(800) + slowing_costs(15 / 3.6, 100))
    plan = with_slow_middle().equip("light", "L", 250, cycle=120, green=30, offset=26)
    row, _ = worst(plan.trip("T", "AB", step=allowed))
    assert row["limits"] > row["light"] > 5
    assert row["main_cause"] == "light"


def test_a_timetable_that_no_tram_can_keep_is_named(worst):
    row, said = worst(straight_line().trip("T", "AB", step=40))
    assert row["main_cause"] == "timetable"
    assert f"the timetable allows {kinematic_time(800) - 40:.0f} s too little" in said


def test_a_long_halt_is_measured_against_the_lines_usual_one():
    plan = straight_line(4000, A=100, B=900, C=1700, D=2500, E=3300)
    plan.table("halting", HALTING, "*,*,constant,20,,,", "C,*,constant,65,,,")
    said = headline(plan.trip("T", "ABCDE", step=CLEAR + 20))
    assert "between B and C. Main cause: the halt takes 45 s longer than is usual" in said


def test_a_late_start_outranks_a_stretch_that_loses_less(worst):
    plan = straight_line().table("entry_delays", ENTRY_DELAYS, "1,1,constant,80")
    row, said = worst(plan.trip("T", "AB", step=CLEAR - 50))
    assert (row["from_stop"], row["to_stop"], row["main_cause"]) == (None, "A", "entry")
    assert "by starting 80 s late from A. Main cause: vehicles enter service late." in said


def test_a_layover_that_is_too_short_is_named(worst):
    """The first trip loses 20 s at each of two halts, and the second starts as it ends."""
    plan = straight_line(4000, A=100, B=900, C=1700, D=2500, E=3300)
    plan.trip("Out", "ABCD", step=70, block="1")
    plan.trip("On", "DE", at=EIGHT + 210, step=CLEAR, block="1")
    row, _ = worst(plan)
    assert (row["from_stop"], row["to_stop"], row["main_cause"]) == (None, "D", "turning")


def test_the_late_start_that_is_assumed_of_every_trip_is_no_answer(worst):
    """It is 0.7 × 48 s, and the stretch lacks 20 s."""
    plan = straight_line()
    for number in range(20):
        plan.trip(f"T{number}", "AB", at=EIGHT + 900 * number, step=CLEAR - 20)
    plan.texts["scenario.toml"] = '[operation]\nassume = "typical"\n'
    row, said = worst(plan)
    assert (row["from_stop"], row["to_stop"]) == ("A", "B")
    assert "between A and B" in said


def test_the_station_examples_headline_names_the_line_that_starts_late(tmp_path):
    """After the warm-up, the five trains of R2 start 26 minutes late between them."""
    simcore.write_example("station", tmp_path)
    result = simcore.run(simcore.load_scenario(tmp_path))
    starts = result.visits.filter(line="R2", stop="W1").with_columns(
        minutes=(pl.col("departure") - pl.col("scheduled_departure")) / 60
    )
    measured = starts.filter(pl.col("scheduled_departure") >= EIGHT - 7 * 60)
    minutes = measured["minutes"].mean()
    assert 5 * minutes == approx(26, abs=1)
    said = losses_in_words(result)[0].replace("\u00a0", " ")
    assert f"Line R2 loses the most time by starting {minutes:.0f} min late from West 1" in said
