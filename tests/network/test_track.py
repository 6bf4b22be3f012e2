"""From strokes to the track graph."""

import cmath
import math
import random
from collections import Counter
from itertools import pairwise

import pytest
from pytest import approx

import simcore
from tests.building import Plan, crossing, fork, in_pieces, kinematic_time
from tests.towns import redrawn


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
    assert Counter(junction["type"] for junction in report["junctions"]) == dict.fromkeys(
        [*types, "facing turnout", "trailing turnout"], 1
    )
    assert report["lines"] >= 6
    assert report["stops"] >= 60
    assert report["findings"] == []


@pytest.mark.parametrize(("stops", "kind"), [("AL", "facing turnout"), ("LA", "trailing turnout")])
def test_a_turnout_is_facing_or_trailing_by_the_way_it_is_driven(stops, kind):
    plan = fork().trip("T", stops)
    for drawing in (plan, redrawn(plan, 1, reverse=True, mirror=True)):
        assert [junction["type"] for junction in drawing.inspect()["junctions"]] == [kind]
