"""Each route's path."""

import math

import pytest
from pytest import approx

from tests.building import Plan, fork, straight_line, with_passing_loop

ROUTES = "route,switch,position"


def loops(*asides):
    plan = straight_line()
    for aside in asides:
        with_passing_loop(plan, 400, 600, aside)
    plan.sheet.switch("West", 400 + 0j)
    plan.sheet.switch("East", 600 + 0j)
    return plan


def side_taken(plan, stops):
    motion = plan.trip("T", stops).drive()
    return motion.front("T", motion.time_at("T", 500)).imag


def test_with_no_orders_a_route_takes_the_shortest_way():
    assert side_taken(loops(-4j), "AB") == approx(0)


@pytest.mark.parametrize(
    ("stops", "switch", "position", "side"),
    [
        ("AB", "West", "left", 4),
        ("AB", "West", "middle", 0),
        ("AB", "West", "RIGHT", -4),
        ("BA", "East", "left", -4),
    ],
)
def test_positions_are_seen_in_the_direction_of_travel(stops, switch, position, side):
    plan = loops(4j, -4j).table("routes", ROUTES, f"{stops},{switch},{position}")
    assert side_taken(plan, stops) == approx(side)


@pytest.mark.parametrize(("driving_side", "side"), [("right", -4), ("left", 4)])
def test_the_driving_side_breaks_a_tie(driving_side, side):
    plan = Plan().track(0, 400).track(600, 1000).stops(A=100, B=900)
    with_passing_loop(with_passing_loop(plan, 400, 600, 4j), 400, 600, -4j)
    assert side_taken(plan.set(network__driving_side=driving_side), "AB") == approx(side)


def test_a_stop_between_two_tracks_serves_each_direction_on_its_own_side():
    plan = Plan().track(0, 1000).track(4j, 1000 + 4j).stops(A=100 + 2j, B=900 + 2j)
    motion = plan.trip("East", "AB").trip("West", "BA").drive()
    assert motion.rests("East") == approx([100, 900])
    assert motion.rests("West") == approx([900 + 4j, 100 + 4j])


def test_the_whole_sequence_decides_the_direction_on_a_ring():
    plan = Plan().track(100, -100, 100, bulges=[1, 1]).stops(A=100, B=100j, C=-100)
    [route] = plan.trip("T", "ACB").inspect()["routes"]
    assert route["metres"] == approx(150 * math.pi, abs=0.01)


def test_a_route_with_two_stop_patterns_has_a_path_for_each():
    plan = fork().trip("T", "AR", route="1").trip("U", "AL", route="1").trip("V", "AR", route="1")
    motion = plan.drive()
    assert [motion.of(trip)["path"][0] for trip in "TUV"] == ["1", "1/2", "1"]


def test_a_path_starts_a_vehicle_length_before_its_first_stop_where_the_track_allows():
    motion = straight_line(A=10, B=500, C=900).trip("T", "AC").trip("U", "BC").drive()
    assert (motion.of("T")["distance"][0], motion.point("T", 0)) == (10, 0)
    assert (motion.of("U")["distance"][0], motion.point("U", 0)) == (30, 470)


def test_an_order_that_leads_away_from_the_next_stop_is_reported_with_its_row():
    plan = fork().trip("T", "AL").table("routes", ROUTES, "", "AL,W1,right")
    plan.sheet.switch("W1", 0j)
    [finding] = plan.findings()
    assert (finding.code, finding.file, finding.row) == ("routes.wrong_position", "routes.csv", 3)


@pytest.mark.parametrize(
    ("row", "severity", "code"),
    [
        ("AB,Wset,left", "error", "routes.unknown_switch"),
        ("AB,West,middle", "error", "routes.no_middle"),
        ("AB,West,lefft", "error", "table.bad_value"),
        ("AB,East,left", "warning", "routes.switch_not_passed"),
        ("XY,West,left", "warning", "routes.unknown_route"),
    ],
)
def test_orders_that_cannot_be_obeyed_are_reported(row, severity, code):
    plan = loops(4j).trip("T", "AB").table("routes", ROUTES, row)
    assert [(f.code, f.row) for f in plan.findings(severity)] == [(code, 2)]


def test_stops_off_the_track_or_with_a_shared_id_are_reported_with_their_place():
    plan = straight_line().stops(C=500 + 80j).stops(A=700).trip("T", "ACB")
    assert {(f.code, f.x, f.y) for f in plan.findings()} == {
        ("drawing.stop_off_track", 500, 80),
        ("drawing.doubled_stop", 700, 0),
    }
