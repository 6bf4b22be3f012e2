"""From strokes to the track graph."""

import cmath
import math
import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx

import simcore
from simcore.findings import Findings
from simcore.inputs.drawing import Stroke
from simcore.track.strokes.snapping import snap
from tests.building import QUARTER_TURN, Plan, crossing, fork, in_pieces, kinematic_time
from tests.towns import random_town, redrawn


def counts(plan):
    report = plan.inspect()
    return report["switches"], report["diamonds"], report["flyovers"]


def metres(plan):
    return [route["metres"] for route in plan.inspect()["routes"]]


def codes(plan, severity="error"):
    return [finding.code for finding in plan.findings(severity)]


@pytest.mark.parametrize("snap_distance", [0.05, 0.2, 2.0])
def test_20_cm_pieces_whose_ends_miss_by_a_centimetre_stay_straight(snap_distance):
    chance = random.Random(1)
    plan = Plan().stops(A=100, B=900).trip("T", "AB").set(network__snap_distance=snap_distance)
    bounds = [0, *(500 + 0.2 * i for i in range(100)), 1000]
    for ends in pairwise(bounds):
        plan.track(*(x + cmath.rect(0.007, chance.uniform(0, 7)) for x in ends))
    assert counts(plan) == (0, 0, 0)
    assert plan.drive().running_time("T", "A", "B") == approx(kinematic_time(800), abs=0.01)


def test_a_short_piece_at_a_dead_end_is_not_folded_back():
    plan = in_pieces(Plan(), [0, 0.2, 0.4, 1000]).track(50j, 0.15 + 50j).stops(A=100, B=900)
    report = plan.trip("T", "AB").set(network__snap_distance=1).inspect()
    assert (report["track_km"], report["points"]) == (approx(1.00015), 0)


def test_a_gap_is_reported_with_its_place_and_width_and_closes_with_the_setting():
    plan = Plan().track(0, 500).track(500.8, 1000).stops(A=100, B=900).trip("T", "AB")
    [finding] = plan.findings()
    assert (finding.code, finding.x, finding.y) == ("track.gap", 500.4, 0)
    assert "0.8 m gap" in finding.message
    assert metres(plan.set(network__snap_distance=1)) == [approx(800)]


def test_every_gap_on_a_route_is_reported_at_once():
    plan = Plan().track(0, 300).track(312, 700).track(701, 1000).stops(A=100, B=500, C=900)
    findings = sorted(plan.trip("T", "ABC").trip("U", "CBA").findings(), key=lambda f: f.x)
    assert [f.x for f in findings] == [306, 700.5]
    assert "12 m gap" in findings[0].message


def test_a_branch_may_start_in_the_middle_of_a_stroke():
    plan = Plan().track(-600, 600).track(0.03j, 600 + 60j).stops(A=-400, L=400 + 40j)
    assert counts(plan.trip("T", "AL")) == (1, 0, 0)
    assert metres(plan) == [approx(400 + abs(400 + 40j), abs=0.01)]


def test_branches_that_run_within_centimetres_for_metres_make_one_switch():
    plan = in_pieces(Plan(), [-600, 0, 0.7, 1.5, 3, 600])
    in_pieces(plan, [0, 0.7 + 0.005j, 1.5 + 0.03j, 3 + 0.1j, 10 + 1j, 600 + 100j])
    plan.stops(A=-400, R=600, L=600 + 100j).trip("T", "AR").trip("U", "AL")
    assert counts(plan) == (1, 0, 0)
    assert len(metres(plan)) == 2


def test_nobody_passes_a_node_between_legs_that_turn_sharply():
    assert codes(fork().trip("T", "LR")) == ["route.no_path"]
    corner = Plan().track(-500, 0).track(0, 500j).stops(A=-400, B=400j).trip("T", "AB")
    [finding] = corner.findings()
    assert (finding.code, finding.x, finding.y) == ("track.sharp_corner", 0, 0)


def flat_crossing(split):
    slant = cmath.rect(1, math.radians(12))
    plan = Plan().stops(A=-400, B=400, C=-400 * slant, D=400 * slant)
    for heading in (1, slant):
        in_pieces(plan, [-600 * heading, *[0] * split, 600 * heading])
    return plan


@pytest.mark.parametrize("split", [True, False])
def test_strokes_that_cross_are_a_diamond_unless_a_switch_block_makes_a_slip(split):
    assert counts(flat_crossing(split).trip("T", "AB").trip("U", "CD")) == (0, 1, 0)
    plan = flat_crossing(split).trip("T", "AD")
    assert len(codes(plan)) == 1
    plan.sheet.switch("W1", 0j)
    assert counts(plan) == (1, 0, 0)
    assert metres(plan) == [approx(800)]


@pytest.mark.parametrize(
    ("height", "expected"), [(2.9, (0, 1, 0)), (3, (0, 0, 1)), (-6, (0, 0, 1))]
)
def test_strokes_3_m_apart_in_height_do_not_meet(height, expected):
    assert counts(crossing(height=height).trip("T", "WE")) == expected


def test_height_alone_does_not_part_ends_that_meet_in_plan():
    plan = Plan().track(0, 500).track(500, 1000, height=6).stops(A=100, B=900)
    assert metres(plan.trip("T", "AB")) == [approx(800)]


def test_a_ring_without_a_switch_can_be_driven_round_its_seam():
    plan = Plan().track(100, -100, 100, bulges=[1, 1]).stops(A=-100j, B=100, C=100j)
    assert metres(plan.trip("T", "ABCA")) == [approx(200 * math.pi, abs=0.01)]


def test_the_city_has_each_junction_type_of_the_thesis(city_folder):
    report = simcore.inspect_scenario(city_folder)
    types = ["Y", "T", "quad-diamond", "butterfly union", "half union", "diamond", "misc"]
    way_round = ["Y", "Y"]
    assert Counter(junction["type"] for junction in report["junctions"]) == Counter(
        [*types, "facing turnout", "trailing turnout", *way_round]
    )
    assert report["lines"] >= 6
    assert report["stops"] >= 60
    assert report["findings"] == []


@pytest.mark.parametrize(("stops", "kind"), [("AL", "facing turnout"), ("LA", "trailing turnout")])
def test_a_turnout_is_facing_or_trailing_by_the_way_it_is_driven(stops, kind):
    plan = fork().trip("T", stops)
    for drawing in (plan, redrawn(plan, 1, reverse=True, mirror=True)):
        assert [junction["type"] for junction in drawing.inspect()["junctions"]] == [kind]


def metres_by_kmh(plan):
    totals = Counter()
    for edge in plan.draft().network.track.edges:
        for length, limit in zip(edge.distance[1:] - edge.distance[:-1], edge.limits, strict=True):
            totals[round(limit[0] * 3.6)] += length
    return dict(totals)


@pytest.mark.parametrize(
    ("copies", "slow"),
    [
        ([(0, 1000)], 1000),
        ([(1000, 0)], 1000),
        ([(0, 1000)] * 5, 1000),
        ([(0.004j, 1000 - 0.003j)], 1000),
        ([(0, 123.4), (700, 123.4), (700, 850, 1000)], 1000),
        ([(300, 500)], 200),
        ([(498.5 + 0.002j, 501.5)], 3),
        ([(100, 400), (300, 600)], 500),
    ],
)
def test_doubled_strokes_become_one_track_with_the_lower_limit(copies, slow):
    plan = Plan().track(0, 500, 1000).stops(A=100, B=900).trip("T", "AB")
    for points in copies:
        plan.track(*points, kmh=15)
    expected = {kmh: length for kmh, length in {15: slow, 50: 1000 - slow}.items() if length}
    assert metres_by_kmh(plan) == approx(expected, abs=0.02)
    assert (counts(plan), metres(plan)) == ((0, 0, 0), [approx(800, abs=0.02)])
    assert set(codes(plan, "warning")) == {"track.doubled"}


@pytest.mark.parametrize(("overlap", "code"), [(0.6, "track.overshoot"), (200, "track.doubled")])
def test_strokes_that_overlap_in_part_are_joined(overlap, code):
    plan = Plan().track(0, 500 + overlap).track(1000, 500, kmh=35).stops(A=100, B=900)
    assert metres_by_kmh(plan.trip("T", "AB")) == approx({50: 500, 35: 500})
    [finding] = plan.findings("warning")
    assert (finding.code, finding.x) == (code, 500 + overlap / 2)
    assert f"{overlap} m" in finding.message


def test_an_arc_and_its_copy_in_two_parts_are_one_curve():
    plan = Plan().track(-200 - 50j, -50j, 50, 50 + 200j, bulges=[0, QUARTER_TURN])
    parts = [math.tan(math.radians(degrees) / 4) for degrees in (31, 59)]
    plan.track(-50j, cmath.rect(50, math.radians(-59)), 50, bulges=parts, kmh=15)
    plan.stops(A=-100 - 50j, B=50 + 100j).trip("T", "AB")
    assert metres_by_kmh(plan) == approx({50: 400, 15: 25 * math.pi}, abs=0.05)
    assert counts(plan) == (0, 0, 0)


def test_two_routes_that_are_each_drawn_whole_share_their_trunk():
    plan = Plan().track(-600, 600).track(-600, 0, 600 + 100j).stops(A=-400, R=600, L=600 + 100j)
    plan.trip("T", "AR").trip("U", "AL")
    assert metres_by_kmh(plan) == approx({50: 1200 + abs(600 + 100j)})
    assert (counts(plan), codes(plan)) == ((1, 0, 0), [])


@pytest.mark.parametrize("radius", [25, 200, 1200])
def test_a_tangent_branch_is_no_double(radius):
    end = radius * 1j * (1 - cmath.rect(1, 0.5))
    plan = Plan().track(-600, 900).track(0, end, bulges=[math.tan(0.5 / 4)], kmh=15)
    plan.stops(A=-400, L=end).trip("T", "AL")
    assert metres_by_kmh(plan) == approx({50: 1500, 15: radius / 2})
    assert (counts(plan), codes(plan, "warning")) == ((1, 0, 0), [])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("shift", "jitter"), [(0, 0), (0.003 + 0.004j, 0), (0, 0.004)])
def test_a_town_that_is_drawn_twice_is_the_same_town(seed, shift, jitter):
    plan, chance = random_town(seed, 1), random.Random(seed)
    before = plan.inspect()
    for line in redrawn(plan, seed, shuffle=True, reverse=True).sheet.lines:
        points = [p + shift + cmath.rect(jitter, chance.uniform(0, 7)) for p in line.points]
        plan.sheet.lines.insert(chance.randrange(9), replace(line, points=points))
    assert counts(plan) == (before["switches"], before["diamonds"], 0)
    assert metres(plan) == approx([route["metres"] for route in before["routes"]], abs=0.2)
    known = {finding["code"] for finding in before["findings"]}
    assert set(codes(plan, "warning")) - known == {"track.doubled"}


def test_merging_keeps_the_limit_and_the_bar_of_each_direction():
    def merged(*strokes):
        mesh = snap(strokes, 0.2, Findings())
        return mesh.limits.tolist(), mesh.barred.tolist()

    east = Stroke([(0, 0, 0), (100, 0, 0)], [0], 10, is_one_way=True)
    west = Stroke(east.points[::-1], [0], 5, is_one_way=True)
    assert merged(east, replace(east, speed_limit=8))[1] == [[False, True]]
    assert merged(east, west) == ([[10, 5]], [[False, False]])
    assert merged(east, Stroke(west.points, [0], 20, back_limit=7))[0] == [[7, 20]]


@pytest.mark.parametrize("past", [0.7, 2, 4.5])
@pytest.mark.parametrize("degrees", [6, 30])
def test_a_branch_that_runs_past_its_track_is_trimmed(past, degrees):
    heading = cmath.rect(1, math.radians(degrees))
    plan = Plan().track(-600, 600).track(-past * heading, 600 * heading)
    plan.stops(A=-400, L=400 * heading).trip("T", "AL")
    assert (counts(plan), metres(plan)) == ((1, 0, 0), [approx(800)])
    [finding] = plan.findings("warning")
    assert (finding.code, finding.x, finding.y) == ("track.overshoot", 0, 0)


@pytest.mark.parametrize(("first", "second"), [(1, 1), (0.5, 3), (1.5, 0)])
def test_strokes_that_run_past_each_other_at_a_joint_are_trimmed(first, second):
    heading = cmath.rect(1, math.radians(15))
    plan = Plan().track(-600, first).track(-second * heading, 600 * heading)
    plan.stops(A=-400, B=400 * heading).trip("T", "AB")
    assert (counts(plan), metres_by_kmh(plan)) == ((0, 0, 0), {50: approx(1200)})
    assert set(codes(plan, "warning")) == {"track.overshoot"}


def test_a_gap_just_behind_a_diamond_and_a_short_lead_to_a_switch_are_no_overshoots():
    heading = cmath.rect(1, math.radians(20))
    plan = Plan().track(-600, 600).track(-600 * heading, 2 * heading)
    plan.track(3 * heading, 600 * heading).stops(A=-400 * heading, B=400 * heading)
    assert (codes(plan.trip("T", "AB")), codes(plan, "warning")) == (["track.gap"], [])
    lead = Plan().track(-3, 600).track(0, 600 * heading).stops(A=-2, B=400 * heading)
    assert (metres(lead.trip("T", "AB")), codes(lead, "warning")) == ([approx(402)], [])


def test_a_small_circle_is_a_symbol():
    plan = Plan().track(0, 1000).track(98, 102, 98, bulges=[1, 1]).stops(A=100, B=900)
    assert (counts(plan.trip("T", "AB")), "track.symbols" in codes(plan, "info")) == (
        (0, 0, 0),
        True,
    )
