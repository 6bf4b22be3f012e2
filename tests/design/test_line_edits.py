import math

import pytest
from pytest import approx

from simcore.operations.duties import most_at_once
from tests.building import EIGHT, drive, fork, kinematic_time
from tests.design.designs import HALT, both_ways, edit, refusal, said, times, trip_of
from tests.layouts import double_track

HOP = kinematic_time(400)


def new_line(stops="ABCD", **keys):
    keys = {"minutes": 5, "start": "09:00", "end": "10:00"} | keys
    return edit("add_line", line="2", stops=stops, **keys)


def of_line(scenario, line):
    return [trip for trip in scenario.day.timetable.trips if trip.line == line]


def ways(scenario, line="1"):
    return {"".join(trip.stops) for trip in of_line(scenario, line)}


def shuttles(layover=120, vehicles=2):
    """Each vehicle runs A to C and c to a in 120 s, eight times. Line 1 could go on to D."""
    plan, cycle = double_track(), 2 * (120 + layover)
    for vehicle in range(vehicles):
        for number in range(8):
            at = EIGHT + cycle * (vehicle / vehicles + number / 2)
            plan.trip(
                f"{vehicle}.{number}", ("ABC", "cba")[number % 2], at, 60, block=f"v{vehicle}"
            )
    return plan


@pytest.mark.parametrize("supplement", [0, 7, 20])
def test_a_new_line_has_the_models_times_with_the_supplement(supplement):
    variant = both_ways().load().with_edits([new_line(supplement=supplement)])
    padded = [(1 + supplement / 100) * each for each in (HOP + HALT, 2 * (HOP + HALT))]
    whole = (1 + supplement / 100) * (3 * HOP + 2 * HALT)
    first = of_line(variant, "2")[0]
    assert (first.departures - 9 * 3600).tolist() == [0, *map(round, padded), round(whole)]
    assert f"a supplement of {supplement}%" in said(variant, "design.new_line")[0]
    assert drive(variant).arrival(first.name, "D") <= first.arrivals[-1] + 1


def test_it_runs_back_by_the_other_platforms_with_the_fewest_vehicles():
    variant = both_ways().load().with_edits([new_line(minutes=2)])
    trips = of_line(variant, "2")
    assert (ways(variant, "2"), len(trips)) == ({"ABCD", "dcba"}, 60)
    assert all(9 * 3600 <= trip.departures[0] < 10 * 3600 for trip in trips)
    cycle = 2 * (1.07 * (3 * HOP + 2 * HALT) + 60)
    duties = [duty for duty in variant.day.duties if duty[0].trip.line == "2"]
    assert most_at_once(duties) == math.ceil(cycle / 120)


def test_the_way_back_may_be_given_or_left_out():
    base = both_ways().load()
    assert ways(base.with_edits([new_line(back="da")]), "2") == {"ABCD", "da"}
    assert ways(base.with_edits([new_line(back=[])]), "2") == {"ABCD"}


def test_a_platform_of_the_wrong_direction_stands_for_its_stop():
    assert ways(both_ways().load().with_edits([new_line("AbCd")]), "2") == {"ABCD", "dcba"}


def test_a_new_line_takes_later_edits():
    edits = [new_line(), edit("frequency", line="2", minutes=10), edit("remove_line", line="1")]
    assert len(both_ways().load().with_edits(edits).day.timetable.trips) == 12


def test_a_line_with_no_way_says_where():
    error = refusal(fork().trip("t", "AR").load(), new_line("RL"))
    assert "line 2 has no way from R to L" in error.message
    assert (error.x, error.y) == approx((393.9, 69.5), abs=0.1)


def test_a_stop_that_is_reached_facing_the_wrong_way_is_named_and_not_the_next():
    error = refusal(fork().trip("t", "AR").load(), new_line("RAL"))
    assert "line 2 has no way from R through A to L" in error.message


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (new_line() | {"line": "1"}, 'line "1" exists'),
        (new_line("AZ"), 'stop "Z" is not on the track'),
        (new_line("AAB"), '"A" twice in a row'),
        (new_line(end="08:00"), "to is not after from"),
        (edit("reroute", line="7", stops="AB"), 'line "7" is not in the timetable'),
        (edit("remove_line", line="1"), "no trip would be left"),
    ],
)
def test_a_wrong_line_is_explained(wrong, words):
    assert words in refusal(both_ways().load(), wrong).message


def test_an_extension_is_timed_outwards_from_the_old_times():
    variant = shuttles().load().with_edits([edit("reroute", line="1", stops="ABCD")])
    added = round(1.07 * (HALT + HOP))
    assert times(variant, "0.0") == {"A": 0, "B": 60, "C": 120, "D": 120 + added}
    assert times(variant, "0.1") == {"d": 240 - added, "c": 240, "b": 300, "a": 360}


def test_an_extension_that_takes_the_layover_needs_one_more_vehicle():
    extension = edit("reroute", line="1", stops="ABCD")
    tight, roomy = (shuttles(layover).load() for layover in (120, 240))
    assert most_at_once(tight.with_edits([extension]).day.duties) == 3
    variant = roomy.with_edits([extension])
    assert [t.block for t in of_line(variant, "1")].count("v0") == 8
    assert (most_at_once(variant.day.duties), said(variant, "design.blocks")) == (2, [])


def test_a_trip_that_runs_straight_on_leaves_as_much_later():
    base = shuttles(layover=0, vehicles=1).load()
    variant = base.with_edits([edit("add_stop", stop="N", at=700)])
    assert len(variant.day.duties) == 1
    assert trip_of(variant, "0.7").arrivals[-1] == trip_of(base, "0.7").arrivals[-1] + 8 * 33


@pytest.mark.parametrize(
    ("stops", "keys", "expected"),
    [
        ("ABC", {}, {"ABC", "cba", "AB", "BC"}),
        ("dcb", {}, {"BCD", "dcb"}),
        ("ACD", {}, {"ACD", "dca", "AB", "BCD"}),
        ("ABC", {"back": []}, {"ABC", "dcba", "AB", "BC"}),
        ("ABC", {"back": "da"}, {"ABC", "da", "AB", "BC"}),
    ],
)
def test_short_workings_and_the_way_back_follow_a_rerouting(stops, keys, expected):
    plan = both_ways(3).trip("in", "AB", EIGHT + 200, 60).trip("out", "BCD", EIGHT + 400, 60)
    variant = plan.load().with_edits([edit("reroute", line="1", stops=stops, **keys)])
    assert ways(variant) == expected


def test_a_line_can_take_another_branch():
    base = fork().trip("t", "AR", step=100).trip("u", "RA", EIGHT + 300, 100).load()
    variant = base.with_edits([edit("reroute", line="1", stops="AL")])
    assert ways(variant) == {"AL", "LA"}
    assert times(variant, "u")["A"] == 400


def test_a_terminus_with_no_place_to_turn_is_named_and_does_not_stop_the_run():
    base = both_ways().set(operation__layover="on_track").load()
    variant = base.with_edits([new_line("ABC")])
    assert ["turn at C" in each for each in said(variant, "design.no_turn")].count(True) == 1
    with_one = base.with_edits([edit("add_track", points=[950, 990 + 4j]), new_line("ABC")])
    assert ["turn at C" in each for each in said(with_one, "design.no_turn")] == [False]


def with_namesakes(plan, **platforms):
    """Each is a name and its platforms' points by id."""
    for name, points in platforms.items():
        for stop, point in points.items():
            plan.sheet.stop(stop, complex(point), name=name)
    return plan


def test_a_rerouted_line_keeps_its_terminus_though_a_namesake_is_nearer():
    plan = with_namesakes(double_track(), End={"X": 1100, "Y": 1400})
    base = plan.trip("t", "ABCY", step=60).trip("u", "AX", EIGHT + 600, 60, line="2").load()
    assert ways(base.with_edits([edit("reroute", line="1", stops="ABY")])) == {"ABY"}


def test_a_new_line_does_not_start_at_the_other_directions_platform_for_being_nearer():
    plan = with_namesakes(double_track(), End={"X": 1420, "Y": 1340 + 2j})
    plan = with_namesakes(plan, Start={"P": 150, "Q": 250 + 2j})
    base = plan.trip("e", "PBCX", step=60).trip("w", "YcbQ", step=60).load()
    assert ways(base.with_edits([new_line("QBCY", back="")]), "2") == {"PBCX"}
