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
