"""The what-if edits of roads."""

from dataclasses import replace

import pytest
from pytest import approx

from simcore.edits.edit import EditError
from simcore.edits.file import read_edits, write_edits
from simcore.edits.kinds import parse_edit
from simcore.edits.roads import road_choices
from simcore.findings import Findings
from tests.inputs.crossroads import LIGHTS, read

# 30 s for High Street and 22 s for Mill Lane, with 4 s between them.
TWO_PHASES = LIGHTS + "wc,60,30,10\nsc,60,22,44"


def edited(edit, **tables):
    return read(edits=write_edits([parse_edit(edit)]).decode(), **tables)


def timing(lights=TWO_PHASES, **values):
    roads, findings = edited({"kind": "signal_timing", **values}, road_lights=lights)
    assert not findings
    return [approx((light.cycle, light.green, light.offset)) for light in roads.lights]


def hourly(roads):
    return {(each.from_section, each.period): round(each.rate * 3600) for each in roads.demand}


def test_demand_changes_on_one_street_whatever_its_letter_case_and_spacing():
    roads, _ = edited({"kind": "road_demand", "percent": 50, "road": "high\u00a0street"})
    assert hourly(roads) == {("wc", ""): 540, ("sc", ""): 180}


def test_a_time_window_cuts_the_periods_of_the_demand():
    demand = "origin,vehicles_per_hour,period\nwc,100,\nsc,100,22:00-08:00\nsc,7,12:00-13:00"
    edit = {"kind": "road_demand", "percent": -20, "from": "07:00", "to": "09:00"}
    assert hourly(edited(edit, road_demand=demand)[0]) == {
        ("wc", "07:00-09:00"): 80,
        ("wc", "09:00-07:00"): 100,
        ("sc", "22:00-07:00"): 100,
        ("sc", "07:00-08:00"): 80,
        ("sc", "12:00-13:00"): 7,
    }


def test_more_green_is_taken_from_the_cross_street_and_the_gaps_stay():
    assert timing(road="High Street", green=40) == [(60, 40, 10), (60, 12, 54)]
    assert timing(road="sc", green=32) == [(60, 20, 20), (60, 32, 44)]


def test_a_new_cycle_is_shared_out_by_the_old_green_times():
    assert timing(cycle=8 + 2 * 52) == [(112, 60, 10), (112, 44, 74)]


def test_an_offset_moves_the_whole_junction():
    assert timing(road="Mill Lane", offset=0) == [(60, 30, 26), (60, 22, 0)]


def test_a_long_red_is_a_phase_and_a_free_turn_stays_green():
    lights = LIGHTS + "wc,60,40,0\nwc,60,60,0,ce"
    assert timing(lights, cycle=90) == [(90, 60, 0), (90, 90, 0)]
    assert timing(lights, green=50) == [(60, 50, 0), (60, 60, 0)]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"kind": "signal_timing", "road": "wc", "green": 48}, '"sc" would shrink to 4.0 s'),
        ({"kind": "signal_timing", "road": "wc", "green": 55}, "the phases do not fit"),
        ({"kind": "signal_timing", "road": "wc", "green": 61}, "the cycle is only 60 s"),
        ({"kind": "signal_timing", "road": "ce", "cycle": 90}, "has no traffic lights"),
        ({"kind": "road_demand", "road": "Hihg Street", "percent": 5}, 'mean "High Street"?'),
        ({"kind": "road_demand", "road": "ce", "percent": 5}, "no traffic enters"),
        ({"kind": "tram_lane"}, "has no trams"),
        ({"kind": "halting", "value": 5}, "has no trams"),
    ],
)
def test_an_edit_that_does_not_fit_says_why(edit, words):
    [finding] = edited(edit, road_lights=TWO_PHASES)[1]
    assert finding.code == "edits.does_not_fit"
    assert words in finding.message


@pytest.mark.parametrize(
    "edit",
    [
        {"kind": "signal_timing"},
        {"kind": "road_demand", "percent": 5, "from": "9:00", "to": "8:00"},
    ],
)
def test_an_edit_that_makes_no_sense_is_refused(edit):
    with pytest.raises(EditError):
        parse_edit(edit)


def test_a_lane_that_was_reserved_already_costs_the_cars_nothing():
    roads, _ = read()
    roads = replace(
        roads, sections=(roads.sections[0], replace(roads.sections[1], tram="reserved"))
    )
    sections = parse_edit({"kind": "tram_lane"}).changed(roads, {"wc", "ce"}).sections
    assert [(s.tram, s.gives_up_lane) for s in sections] == [
        ("reserved", True),
        ("reserved", False),
    ]


def test_an_edit_takes_back_the_priority_that_the_settings_give_at_the_whole_junction():
    roads, _ = read({"road.tram_priority": True}, road_lights=TWO_PHASES)
    assert all(light.has_priority for light in roads.lights)
    edit = parse_edit({"kind": "tram_priority", "road": "wc", "priority": False})
    assert read_edits(write_edits([edit]), Findings()).edits == [edit]
    assert not any(light.has_priority for light in edit.changed(roads, {"wc"}).lights)


def test_a_form_offers_the_roads_that_an_edit_can_change():
    choices = road_choices(read(road_lights=LIGHTS + "sc,60,30")[0])
    assert choices["lit_road"] == ["Mill Lane", "sc"]
    assert choices["entry_road"] == ["High Street", "Mill Lane", "sc", "wc"]
