"""Vehicles come from the nearest depot that has room."""

from pytest import approx

from simcore.atlas.lineside import Lineside
from simcore.charts.lineside import on_map
from tests.building import EIGHT, straight_line
from tests.maps import ORIGIN, Feed, Map, draft_of, said


def with_depots(*rows, vehicles=3):
    plan = straight_line(4000, A=1000, B=2000).table("depots", "depot,x,y,capacity", *rows)
    for number in range(vehicles):
        at, block = EIGHT + 3600 * number * (number > 1) + 900 * number, f"V{number}"
        plan.trip(f"Out{number}", "AB", at, 120, block=block)
        plan.trip(f"Back{number}", "BA", at + 1200, 120, block=block)
    return plan


def test_a_depot_holds_the_vehicles_that_are_out_at_once():
    """The third block starts when the others are back, and so takes one of their vehicles."""
    [use] = with_depots("Near,100,0,").load().day.depot_uses
    assert (use.at_first, use.most) == (2, 2)
    assert [change for _, change in use.changes] == [-1, -1, 1, 1, -1, 1]


def with_a_pause(*rows, minutes):
    """A block that is back at A at 08:22, and runs to B once more after so many minutes."""
    plan = with_depots(*rows, vehicles=1)
    return plan.trip("Late", "AB", EIGHT + 1320 + 60 * minutes, 120, block="V0")


def test_a_block_is_in_the_depot_in_a_pause_but_not_in_a_layover():
    [use] = with_a_pause("Near,100,0,1", minutes=61).load().day.depot_uses
    assert [(time - EIGHT, n) for time, n in use.changes] == [
        (0, -1),
        (1320, 1),
        (4980, -1),
        (5100, 1),
    ]
    assert (use.at_first, use.most) == (1, 1)
    [use] = with_a_pause("Near,100,0,1", minutes=60).load().day.depot_uses
    assert [(time - EIGHT, n) for time, n in use.changes] == [(0, -1), (5040, 1)]


def test_a_pause_is_counted_where_there_is_room_throughout():
    """A second block comes from the far depot, and fills the near one from 08:52 to 09:20."""
    plan = with_a_pause("Near,100,0,1", "Far,3900,0,5", minutes=61)
    plan.trip("Other", "BA", EIGHT + 3000, 120, block="V1")
    plan.trip("Third", "AB", EIGHT + 4800, 120, block="V2")
    near, far = plan.load().day.depot_uses
    assert near.most == 1
    assert {(EIGHT + 1320, 1), (EIGHT + 4980, -1)} <= {*far.changes}


def test_a_vehicle_beyond_the_edge_of_the_map_is_not_in_a_depot():
    feed = Feed(A=500, B=1000, Z=30_000)
    feed.trip("Out", "ABZ", EIGHT, block="V").trip("Back", "ZBA", EIGHT + 7200, block="V")
    depots = f"depot,x,y\nNear,{ORIGIN.real + 100},{ORIGIN.imag}".encode()
    files = {"city.osm": Map().way(0, 2000, tracks="2").xml(), "feed.zip": feed.zip()}
    [use] = draft_of(files | {"depots.csv": depots}).day.depot_uses
    assert [change for _, change in use.changes] == [-1, 1]


def test_a_full_depot_leaves_the_rest_to_the_next():
    plan = with_depots("Near,100,0,1", "Far,3900,0,5", vehicles=2)
    assert [use.most for use in plan.load().day.depot_uses] == [1, 1]
    motion = plan.drive()
    assert motion.rests("Back0 (empty 1)")[-1] == approx(100)
    assert motion.rests("Back1 (empty 1)")[-1] == approx(3900)
    assert not plan.findings("warning")


def test_too_many_vehicles_for_all_depots_is_a_warning():
    [finding] = with_depots("Near,100,0,1").findings("warning")
    assert (finding.code, finding.file, finding.row) == ("depot.full", "depots.csv", 2)
    assert "has room for 1 vehicle, and must hold 2 as the day begins" in finding.message


def test_depots_without_blocks_are_a_remark():
    draft = with_depots("Near,100,0,").set(operation__use_blocks=False).draft()
    [finding] = said(draft, "depot.no_runs")
    assert (finding.severity, finding.file) == ("info", "depots.csv")
    assert "no trip runs in a block" in finding.message


def test_with_doubled_track_vehicles_count_at_their_depots_and_drive_no_empty_run():
    feed = Feed(A=500, B=1000)
    for number in range(3):
        feed.trip(f"Out{number}", "AB", EIGHT + 120 * number, block=f"V{number}")
        feed.trip(f"Back{number}", "BA", EIGHT + 120 * number + 600, block=f"V{number}")
    rows = [f"{x},{ORIGIN.real + x},{ORIGIN.imag},{room}" for x, room in ((1900, 5), (100, 2))]
    files = {"city.osm": Map().way(0, 2000, tracks="2").xml(), "feed.zip": feed.zip()}
    draft = draft_of(files | {"depots.csv": "\n".join(["depot,x,y,capacity", *rows]).encode()})
    assert [use.most for use in draft.day.depot_uses] == [1, 2]
    assert len(draft.day.movements) == 6
    assert "leave those runs out" in said(draft, "depot.no_runs")[0].message


def test_a_capacity_must_be_a_number():
    [finding] = with_depots("Near,100,0,many").findings()
    assert (finding.file, finding.row) == ("depots.csv", 2)


def test_the_map_says_how_many_a_depot_holds():
    [layer] = on_map(Lineside.of(with_depots("Near,100,0,5").load().day))
    assert layer["tips"] == ["Depot Near\nRoom for 5 vehicles"]


def test_a_depot_in_degrees_is_told_so():
    files = {
        "city.osm": Map().way(0, 2000).xml(),
        "feed.zip": Feed(A=500, B=1000).trip("T", "AB", EIGHT).zip(),
        "depots.csv": f"depot,x,y\nDegrees,21.0,50.1\nAside,{ORIGIN.real},5550099".encode(),
    }
    degrees, aside = said(draft_of(files), "equipment.off_track")
    assert "seems to be in degrees" in degrees.message
    assert "more than 15 m from any track" in aside.message
    [near_miss] = with_depots("Aside,21,50,").findings()
    assert "more than 15 m from any track" in near_miss.message
