"""Closures, speed restrictions and breakdowns, and what vehicles do about them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.building import EIGHT, V50, drive, kinematic_time, straight_line
from tests.disrupting import disrupted, with_bypass
from tests.layouts import double_track, random_layout, with_stubs
from tests.towns import random_town

FREE = kinematic_time(800)


def stops_of(motion, trip):
    return "".join(motion.visits.filter(trip=trip)["stop"])


def test_a_closure_delays_the_first_vehicle_until_it_ends():
    plan = disrupted(straight_line().trip("T", "AB"), "closure", x=520, y=0, radius=20)
    motion = plan.drive()
    assert motion.rests("T") == approx([100, 500, 900], abs=0.001)
    assert motion.arrival("T", "B") == approx(EIGHT + 600 + kinematic_time(400), abs=0.002)
    assert motion.knock_on.direct_delay == approx(600 + kinematic_time(400) - FREE, abs=0.002)
    assert motion.knock_on.recovery_time == approx(kinematic_time(400), abs=0.002)


def test_a_closure_between_two_stops_holds_vehicles_at_the_first():
    plan = disrupted(double_track().trip("T", "ABCD"), "closure", from_stop="B", to_stop="C")
    motion = plan.trip("Other way", "dcba").drive()
    assert motion.departure("T", "B") == EIGHT + 600
    assert motion.arrival("Other way", "a") < EIGHT + 200


def test_a_vehicle_that_gets_there_before_a_closure_runs_through():
    plan = disrupted(straight_line().trip("T", "AB"), "closure", "08:00:37", x=520, y=0)
    assert plan.drive().running_time("T", "A", "B") == approx(FREE, abs=0.002)


def test_the_delay_of_those_who_queue_behind_is_knock_on():
    plan = straight_line().trip("T1", "AB").trip("T2", "AB", at=EIGHT + 120)
    motion = disrupted(plan, "closure", x=520, y=0).drive()
    lost = motion.arrival("T2", "B") - (EIGHT + 120 + FREE)
    assert motion.knock_on[::2] == (1, 1, 0)
    assert motion.knock_on.knock_on_delay == approx(lost, abs=0.002)


def test_a_restriction_holds_until_the_tail_has_passed_and_only_in_its_time():
    plan = straight_line().trip("T1", "AB").trip("T2", "AB", at=EIGHT + 900)
    motion = disrupted(plan, "restriction", x=500, y=0, radius=50, speed_kmh=18).drive()
    slow = 5.0
    lost = 130 * (1 / slow - 1 / V50) + (V50 - slow) ** 2 / V50 * (1 / 2 + 1 / 2.4)
    assert motion.running_time("T1", "A", "B") == approx(FREE + lost, abs=0.002)
    assert motion.running_time("T2", "A", "B") == approx(FREE, abs=0.002)


@pytest.mark.parametrize("where", [{"from_stop": "B"}, {"x": 480, "y": -9}, {"trip": "T1"}])
def test_a_broken_vehicle_stands_at_its_stop_and_blocks_those_behind(where):
    plan = double_track().trip("T1", "ABCD", step=90).trip("T2", "ABCD", at=EIGHT + 120, step=90)
    motion = disrupted(plan, "breakdown", "08:01", **where).drive()
    assert motion.departure("T1", "B") == EIGHT + 600 < motion.arrival("T2", "B")
    motion.assert_sound()


def test_a_diversion_goes_round_a_closure_and_misses_the_stops_there():
    plan = disrupted(with_bypass(), "closure", x=1000, y=0, response="divert")
    motion = plan.drive()
    assert [stops_of(motion, trip) for trip in ("Before", "During", "After")] == [
        *("ABCDE", "ABDE", "ABCDE")
    ]
    assert motion.front("During", motion.time_at("During", 1200)).imag == approx(50)
    assert motion.arrival("During", "E") < EIGHT + 400
    assert motion.knock_on.missed_visits == 1
    motion.assert_sound()


def test_others_are_diverted_round_a_broken_vehicle():
    plan = with_bypass().trip("Behind", "ABCDE", at=EIGHT + 200, step=100)
    motion = disrupted(plan, "breakdown", from_stop="C", response="divert").drive()
    assert (stops_of(motion, "During"), stops_of(motion, "Behind")) == ("ABCDE", "ABDE")
    assert motion.arrival("Behind", "E") < motion.arrival("During", "E")
    motion.assert_sound()


def test_vehicles_turn_short_of_a_closure_and_take_up_each_others_trips():
    plan = with_stubs(double_track()).track(600, 560 + 4j).track(840, 800 + 4j)
    plan.trip("East", "WABCDE", step=90, block="V").trip("West", "EdcbaW", step=90, block="U")
    plan.trip("Home", "EdcbaW", at=EIGHT + 900, step=90, block="V")
    motion = disrupted(plan, "closure", x=700, y=2, response="short_turn").drive()
    assert (stops_of(motion, "East"), stops_of(motion, "West")) == ("WABCDE", "EdcbaW")
    vehicle = dict(motion.pieces["trip", "vehicle"].unique().rows())
    assert vehicle["East"] == vehicle["West (part 2)"]
    assert vehicle["West"] == vehicle["East (part 2)"] == vehicle["Home"] != vehicle["East"]
    for trip in ("East", "West", "East (part 2)", "West (part 2)"):
        assert abs(motion.front(trip, motion.times(trip, 0.5)).real - 700).min() > 19
    motion.assert_sound()


def test_with_one_direction_closed_a_vehicle_turns_short_and_joins_its_own_next_trip():
    plan = (
        with_stubs(double_track()).track(600, 560 + 4j).trip("East", "WABCDE", step=90, block="V")
    )
    plan.trip("Home", "EdcbaW", at=EIGHT + 600, step=90, block="V")
    motion = disrupted(plan, "closure", from_stop="C", to_stop="D", response="short_turn").drive()
    assert (stops_of(motion, "East"), stops_of(motion, "Home")) == ("WAB", "baW")
    assert motion.departure("Home", "b") == EIGHT + 600 + 3 * 90
    assert motion.knock_on.missed_visits == 6


@pytest.mark.parametrize(
    ("kind", "cells", "code", "words"),
    [
        ("closure", {"x": 700, "y": 2, "response": "divert"}, "no_diversion", 'line "1"'),
        ("closure", {"x": 700, "y": 2, "response": "short_turn"}, "no_short_turn", "crossover"),
        ("closure", {"x": 700, "y": 500}, "misfit", "no track lies within 20 m"),
        ("closure", {"from_stop": "C", "to_stop": "B"}, "misfit", "Check their order"),
        ("closure", {"from_stop": "B", "to_stop": "Q"}, "misfit", 'the stop "Q"'),
        ("closure", {}, "incomplete", "does not say where"),
        ("closure", {"end": "07:00", "x": 1, "y": 1}, "incomplete", "end is not after start"),
        ("restriction", {"x": 700, "y": 2}, "incomplete", "speed_kmh"),
        ("breakdown", {"trip": "Eats"}, "misfit", 'Did you mean "East"'),
    ],
)
def test_an_impossible_disruption_is_a_finding_at_its_row(kind, cells, code, words):
    plan = double_track().trip("East", "ABCD", step=90).trip("West", "dcba", step=90)
    [finding] = disrupted(plan, kind, **cells).findings()
    assert (finding.code, finding.file, finding.row) == (f"disruption.{code}", "disruptions.csv", 2)
    assert words in finding.message


def randomly_disrupted(seed):
    """At a point of the track. Some responses are impossible there, and then vehicles wait."""
    plan = (random_town if seed % 2 else random_layout)(seed)
    lines = plan.sheet.lines
    line = lines[seed // 2 % len(lines)]
    point = (line.points[0] + line.points[1]) / 2
    place = {"x": round(point.real), "y": round(point.imag), "radius": 25}
    for response in ("divert", "short_turn", "wait"):
        draft = disrupted(plan, "closure", "08:02", "08:15", **place, response=response).draft()
        if not draft.findings.has_errors:
            yield draft.finish()


@settings(max_examples=20)
@given(st.integers(1, 10**6))
def test_whatever_is_closed_vehicles_never_touch_and_all_movements_end(seed):
    scenarios = list(randomly_disrupted(seed))
    assert scenarios
    for scenario in scenarios:
        drive(scenario, seed).assert_sound(acceleration=1.4, braking=2.0)
