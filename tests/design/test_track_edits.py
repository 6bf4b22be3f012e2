import cmath
import math

import numpy as np
import pytest
from pytest import approx

from simcore.inputs.drawing import Trait
from tests.building import EIGHT, V50, Plan, drive, straight_line
from tests.design.designs import both_ways, edit, metres, refusal, said, times
from tests.maps import ORIGIN, Feed, Map, city_of


def detour(**settings):
    """It leaves the real axis at 500, and is back at 1100. Also gives the metres that this adds."""
    bends = 500, 700 + 200j, 900 + 200j, 1100
    plan = Plan().track(0, *bends, 1600).stops(A=100, B=1500).set(**settings)
    return plan.trip("t", "AB", step=300), 2 * abs(200 + 200j) + 200 - 600


def new_track(scenario):
    return [edge for edge in scenario.network.track.edges if edge.has(Trait.ADDED).any()]


def test_a_chord_shortens_a_route_by_its_geometry():
    plan, longer = detour(network__curve_acceleration=0, operation__hold="first")
    base = plan.load()
    variant = base.with_edits([edit("add_track", points=[500, 1100])])
    assert (metres(base, "t"), metres(variant, "t")) == approx((1400 + longer, 1400))
    gain = drive(base).arrival("t", "B") - drive(variant).arrival("t", "B")
    assert gain == approx(longer / V50, abs=0.01)
    assert times(variant, "t")["B"] == 300 - round(1.07 * longer / V50)
    assert len(variant.network.track.switches) == 2


def test_a_chord_at_an_angle_gets_curves_inside_its_corners():
    plan = Plan().track(0, 975, 1000 + 25j, 1000 + 1000j, bulges=[0, math.tan(math.pi / 8)])
    base = plan.stops(A=100, B=1000 + 900j).trip("t", "AB", step=300).load()
    variant = base.with_edits([edit("add_track", points=[600, 1000 + 400j])])
    inside_a_corner = 25 * (2 * math.tan(math.pi / 8) - math.pi / 4)
    assert metres(variant, "t") == approx(500 + 400 * 2**0.5 + 500 - 2 * inside_a_corner, abs=0.01)
    (chord,) = new_track(variant)
    assert np.abs(chord.curvatures).max() == approx(1 / 25)
    motion = drive(variant)
    assert motion.state("t", motion.time_at("t", 600))[1] == approx(math.sqrt(0.65 * 25), abs=0.01)


def test_removing_the_chord_sends_trips_round_again():
    base = detour()[0].load()
    edits = [edit("add_track", points=[500, 1100]), edit("remove_track", at=800)]
    restored = base.with_edits(edits)
    assert metres(restored, "t") == approx(metres(base, "t"))
    assert times(restored, "t") == times(base, "t")
    assert restored.network.track.switches == []


def test_trips_keep_their_stops_and_a_chord_past_one_needs_a_rerouting():
    plan = Plan().track(0, 500, 700 + 200j, 900 + 200j, 1100, 1600)
    base = plan.stops(A=100, M=800 + 200j, B=1500).trip("t", "AMB", step=200).load()
    chord = edit("add_track", points=[500, 1100])
    unused = base.with_edits([chord])
    assert metres(unused, "t") == approx(metres(base, "t"))
    assert "no trip takes this new track" in said(unused, "design.unused")[0]
    assert "M lies on that track" in refusal(unused, edit("remove_track", at=600 + 100j)).message
    edits = [chord, edit("reroute", line="1", stops="AB"), edit("remove_track", at=600 + 100j)]
    variant = base.with_edits(edits)
    assert (metres(variant, "t"), sum(variant.network.track.lengths) / 2) == approx((1400, 1600))


def test_an_end_that_just_misses_the_track_is_pointed_out():
    base = detour()[0].load()
    (missed,) = said(
        base.with_edits([edit("add_track", points=[500, 1200 - 15j])]), "design.loose_end"
    )
    assert "ends 15 m from other track" in missed
    assert not said(base.with_edits([edit("add_track", points=[500, 1100])]), "design.loose_end")


def test_a_one_way_chord_is_taken_in_its_direction_only():
    plan, longer = detour()
    base = plan.trip("back", "BA", EIGHT + 900, 300).load()
    variant = base.with_edits([edit("add_track", points=[1100, 500], oneway=True)])
    assert (metres(variant, "t"), metres(variant, "back")) == approx((1400 + longer, 1400))


def test_a_passing_loop_is_used_by_the_direction_that_has_it_on_its_side():
    plan = straight_line(2000, A=100, M=1000, B=1900).set(operation__hold="first")
    base = plan.trip("east", "AMB").trip("west", "BMA").load()
    loop = edit("add_track", points=[800, 840 + 4j, 1160 + 4j, 1200])
    before, after = drive(base), drive(base.with_edits([loop]))
    assert {1000 + 4j} <= {*after.rests("west").round()}
    assert 1000 in after.rests("east").round()
    ends = [max(each.arrival("east", "B"), each.arrival("west", "A")) for each in (before, after)]
    assert ends[1] < ends[0] - 1800 / V50 / 2
    after.assert_sound()


@pytest.mark.parametrize("side", ["right", "left"])
@pytest.mark.parametrize("angle", [40, 90, -90])
def test_a_double_branch_joins_each_direction_to_its_own_track(side, angle):
    plan, ahead = both_ways().set(network__driving_side=side), cmath.rect(1, math.radians(angle))
    end = 700 + 2j + 600 * ahead
    edits = [
        edit("add_track", points=[700 + 2j, end], double=True),
        edit("add_stop", stop="N", at=end - 60 * ahead),
        edit("add_line", line="2", stops="ABN", minutes=5, start="08:00", end="08:20"),
    ]
    variant = plan.load().with_edits(edits)
    assert {t.stops for t in variant.day.timetable.trips if t.line == "2"} == {
        tuple("ABN"),
        tuple("Nba"),
    }
    assert not any(conflict.is_two_way for conflict in variant.day.conflicts)
    assert sum(contact.kind == "diamond" for contact in variant.network.contacts) == 1
    assert all(np.abs(edge.curvatures).max() <= 1 / 18 for edge in new_track(variant))
    drive(variant).assert_sound()


def test_track_goes_on_from_a_dead_end():
    base = straight_line().trip("t", "AB", step=100).load()
    edits = [
        edit("add_track", points=[1002 + 1j, 1500], kmh=36),
        edit("add_stop", stop="N", at=1400),
        edit("reroute", line="1", stops="ABN"),
    ]
    variant = base.with_edits(edits)
    assert (len(variant.network.track.edges), metres(variant, "t")) == (1, approx(1300))
    motion = drive(variant)
    assert motion.state("t", motion.time_at("t", 1200))[1] == approx(10)


@pytest.mark.parametrize(
    ("wrong", "words", "place"),
    [
        (edit("add_track", points=[300, 400 + 90j, 405 + 90j, 405 + 20j]), "radius of", 400 + 90j),
        (edit("add_track", points=[200, 800]), "lies on other track", None),
        (edit("add_track", points=[19.9 + 1e6j, 50 + 1e6j]), "1,000.0 km from the network", None),
        (edit("remove_track", at=500 + 90j), "90 m from any track", 500 + 90j),
    ],
)
def test_track_that_cannot_work_says_why_and_where(wrong, words, place):
    error = refusal(straight_line().trip("t", "AB").load(), wrong)
    assert words in error.message
    assert place is None or abs(complex(error.x, error.y) - place) < 6


def test_removing_a_lines_only_way_is_refused():
    plan = straight_line().track(300, 400 + 30j).track(700, 600 + 30j).trip("t", "AB")
    error = refusal(plan.load(), edit("remove_track", at=500))
    assert "line 1 would have no way from A to B" in error.message


@pytest.mark.parametrize("far_end", [500.4, 505.5, 501 + 0.7j, 499.5 + 0.6j, 560])
def test_closing_a_gap_mends_a_drawing_and_keeps_its_times(far_end):
    plan = Plan().track(0, 500).track(far_end, 1000 + 1j * far_end.imag).stops(A=100, B=900)
    broken = plan.trip("t", "AB", step=100).draft()
    assert [f.code for f in broken.findings if f.severity == "error"] == ["track.gap"]
    mended = broken.sketched([edit("add_track", points=[500, far_end])])
    assert [finding.code for finding in mended.findings if finding.severity != "info"] == []
    assert (metres(mended, "t"), times(mended, "t")["B"]) == (approx(800, abs=0.3), 100)


def test_a_feeds_cut_trips_run_whole_on_the_track_that_is_drawn_for_them():
    feed = Feed(A=100, B=700, C=1300, X=2200 + 600j)
    for number in range(8):
        at = EIGHT + 300 * number
        feed.trip(f"e{number}", "ABCX", at).trip(f"w{number}", "XCBA", at + 60)
    base = city_of(Map().way(*range(0, 1501, 100)), feed).finish()
    assert len(base.day.cut_trips) == 16
    points = [ORIGIN + each for each in (1500, 1600, 2300 + 700j)]
    variant = base.with_edits([edit("add_track", points=points)])
    assert variant.day.cut_trips == []
    assert times(variant, "e0") == {"A": 0, "B": 180, "C": 360, "X": 540}
    assert ("C", "X") in {key[:2] for key in variant.inputs.running.values}


def test_a_chord_in_a_feeds_city_is_taken_against_the_feeds_shape():
    way = 0, 500, 700 + 200j, 900 + 200j, 1100, 1600
    feed = Feed(A=100, B=1500).trip("t", "AB").along(*way)
    base = city_of(Map().way(*way), feed).finish()
    variant = base.with_edits([edit("add_track", points=[ORIGIN + 500, ORIGIN + 1100])])
    assert metres(variant, "t") == approx(1400, abs=1)
    assert times(variant, "t")["B"] < times(base, "t")["B"] - 165 / V50
