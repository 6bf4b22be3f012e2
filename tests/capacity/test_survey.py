"""The survey of a scenario: peak hours, occupancy, queues, termini, remedies and headroom."""

import cmath
import math
from functools import cache

import pytest
from pytest import approx

from simcore.capacity.more_service import extra_trips
from simcore.capacity.places import Key, Places
from simcore.capacity.surveying import survey_capacity
from simcore.capacity.termini import Termini
from simcore.experiments.options import RunOptions
from tests.building import EIGHT, crossing, fork, straight_line
from tests.capacity.surveys import MOVING_UP, ONCE, busy_stop
from tests.layouts import double_track, terminal_loop, turning, with_stubs
from tests.maps import Feed, Map, city_of


@cache
def usual():
    return survey_capacity(busy_stop().load(), ONCE)


def test_the_busiest_place_comes_first_with_the_trams_of_its_peak_hour():
    worst = usual().places[0]
    assert (worst.key, worst.title, worst.point) == (("stop", "M"), "M towards B", (1500, 0))
    assert (worst.peak_hour, worst.trams, worst.queue) == (8, 30, 0)


def test_a_tram_takes_up_a_stop_from_its_length_before_until_its_tail_has_passed():
    taken = math.sqrt(2 * 30 / 1.2) + 20 + math.sqrt(2 * 30 / 1.0)
    assert usual().places[0].occupancy == approx(30 * taken / 3600, rel=0.001)
    assert [stay.end - stay.start for stay in usual().places[0].stays] == approx(
        [taken] * 30, abs=0.2
    )


def test_the_queue_is_the_mean_number_of_trams_that_wait():
    """Each of 120 trams waits 3.3 s longer than the one before, so 198 s on average."""
    worst = survey_capacity(busy_stop(120).load(), ONCE).places[0]
    assert worst.key.name == "M"
    assert worst.queue == approx(120 * 59.5 * (20 + MOVING_UP - 30) / 3600, rel=0.06)


def test_a_second_place_pays_only_with_a_short_second_halt_and_that_is_said():
    worst = usual().places[0]
    capacities = {remedy.idea.kind: remedy.capacity[0] for remedy in worst.remedies}
    assert (
        capacities["longer_platform"] < worst.capacity[0] < capacities["longer_platform_short_halt"]
    )
    assert capacities["shorter_halts"] == approx(3600 / (16 + MOVING_UP), rel=0.001)
    assert worst.suffers_double_halting


def test_priority_is_tried_where_a_light_limits_a_stop():
    plan = busy_stop(20).equip("light", "L", 1500, cycle=120, green=20)
    worst = survey_capacity(plan.load(), ONCE).places[0]
    best = worst.remedies[0]
    assert (best.idea.kind, worst.capacity[0]) == ("priority", approx(30, rel=0.002))
    assert best.capacity[0] > 90


def test_passengers_lengthen_the_halts_that_a_capacity_rests_on():
    """300 an hour are 10 for each tram, who take a second each."""
    plan = busy_stop().table("passengers", "stop,boardings_per_hour", "M,300")
    worst = survey_capacity(plan.load(), RunOptions(4)).places[0]
    mean, half_width = worst.capacity
    assert mean == approx(3600 / (30 + MOVING_UP), rel=0.03)
    assert 0 < half_width < 2


def test_a_junction_says_which_moves_conflict():
    plan = crossing().track(-600 + 4j, 600 + 4j).stops(e=400 + 4j, w=-400 + 4j)
    for number, stops in enumerate(["WE", "WE", "WE", "ew", "ew", "SN"]):
        plan.trip(f"T{number}", stops, EIGHT + 300 * number, 60, line=stops[0])
    [junction] = [p for p in survey_capacity(plan.load(), ONCE).places if p.key.kind == "junction"]
    assert [(move.title, move.lines, move.relations) for move in junction.moves] == [
        ("W to E", ["W"], ["follow", "free", "conflict"]),
        ("e to w", ["e"], ["free", "follow", "conflict"]),
        ("S to N", ["S"], ["conflict", "conflict", "follow"]),
    ]


def test_moves_whose_next_stops_share_a_name_go_by_the_stops_after_those():
    plan = fork()
    plan.sheet.stop("l", cmath.rect(250, math.radians(10)), "Square")
    plan.sheet.stop("r", 250 + 0j, "Square")
    plan.trip("Left", "AlL", EIGHT, 60).trip("Right", "ArR", EIGHT + 300, 60)
    [junction] = [p for p in survey_capacity(plan.load(), ONCE).places if p.key.kind == "junction"]
    assert [move.title for move in junction.moves] == ["A to L", "A to R"]


def test_the_headroom_ends_where_the_stop_is_full():
    """108 trams an hour are 260% more than 30."""
    headroom = survey_capacity(busy_stop(hours=4).load(), ONCE, level=0.9).headroom
    assert headroom.share == approx(108 / 30 - 1, abs=0.3)
    assert headroom.gives_way == ("stop", "M")


def test_there_is_no_headroom_where_the_level_fails_today():
    headroom = survey_capacity(busy_stop(130).load(), ONCE, level=0.95).headroom
    assert (headroom.share, len(headroom.steps), headroom.title) == (0, 1, "M towards B")


def test_more_service_runs_in_the_gaps_and_only_on_the_chosen_line():
    plan = busy_stop(6).trip("Other", "AB", line="2")
    trips = plan.load().day.timetable.trips
    extra = extra_trips(trips, 1.0, "1")
    own = [trip.departures[0] for trip in trips if trip.line == "1"]
    assert [trip.departures[0] for trip in extra] == [time + 300 for time in own]
    assert len(extra_trips(trips, 0.5, "1")) == 3


def test_a_stub_turns_one_tram_for_each_layover_and_the_way_in_and_out():
    plan = with_stubs(double_track())
    for number in range(4):
        at, block = EIGHT + 600 * number, f"V{number}"
        plan.trip(f"{block} in", "CDE", at, 90, block=block)
        plan.trip(f"{block} out", "Edc", at + 480, 90, block=block)
    [terminus] = survey_capacity(plan.load(), ONCE).termini
    assert (terminus.key, terminus.trams, terminus.turning.terminus.room) == (
        ("terminus", "E"),
        4,
        1,
    )
    assert terminus.occupancy == approx(4 * 300 / 3600)
    # The tail leaves the switch after 99 m, and the next starts 99 m from its place.
    out, back_in = math.sqrt(2 * 99 / 1.0), math.sqrt(2 * 99 * (1 + 1 / 1.2))
    assert terminus.capacity[0] == approx(3600 / (300 + out + back_in), rel=0.01)


def test_a_second_track_adds_room_to_a_loop_whether_or_not_the_timetable_needs_it():
    def terminus(tracks):
        plan = terminal_loop(tracks)
        for number in range(4):
            turning(plan, f"V{number}", 5 + 12 * number, 15 + 12 * number)
        return survey_capacity(plan.load(), ONCE).termini[0]

    one, two = terminus(1), terminus(2)
    assert len(one.turning.terminus.tracks) == 1
    assert len(two.turning.terminus.tracks) == 2
    assert two.capacity[0] > one.capacity[0] >= one.turning.terminus.room * 3600 / 660


def test_a_disruption_changes_no_capacity():
    plan = busy_stop().table(
        "disruptions", "disruption,start,end,from_stop,to_stop", "closure,08:10,08:40,A,M"
    )
    worst = survey_capacity(plan.load(), ONCE).places[0]
    assert (worst.queue, worst.capacity) == (0, usual().places[0].capacity)


def test_a_timetable_with_no_blocks_turns_at_its_termini_with_the_fewest_vehicles():
    plan = with_stubs(double_track())
    for number in range(4):
        plan.trip(f"In{number}", "CDE", EIGHT + 600 * number, 90)
        plan.trip(f"Out{number}", "Edc", EIGHT + 600 * number + 480, 90)
    termini = {each.title: each for each in survey_capacity(plan.load(), ONCE).termini}
    assert (termini["E"].trams, termini["E"].turning.mean_layover) == (4, 300)


@pytest.mark.parametrize(("way", "termini"), [("ABC", ["C Street"]), ("ABCX", [])])
def test_the_edge_of_the_map_is_no_terminus(way, termini):
    feed = Feed(A=100, B=900, C=1700, X=4000)
    for number in range(4):
        feed.trip(f"In{number}", way, EIGHT + 1800 * number)
        feed.trip(f"Out{number}", way[::-1], EIGHT + 1800 * number + 720)
    scenario = city_of(Map().way(0, 2000), feed).finish()
    found = [turning.terminus.name for turning in Termini(scenario).turnings]
    assert sorted(found) == ["A Street", *termini]


def test_a_stop_on_single_track_is_not_named_after_one_of_its_directions():
    plan = straight_line(2000, A=100, B=900, C=1700)
    plan.trip("Out", "ABC", EIGHT, 90).trip("Back", "CBA", EIGHT + 600, 90)
    assert Places(plan.load()).title(Key("stop", "B")) == "B"


def test_priority_is_also_tried_where_a_light_has_a_weak_one():
    plan = busy_stop(20)
    plan.equip("light", "L", 1500, cycle=120, green=20, priority="yes", shortest_red=80)
    assert survey_capacity(plan.load(), ONCE).places[0].remedies[0].idea.kind == "priority"
