"""A timetable that came as a table goes back as one, and as grids."""

import io
from dataclasses import replace

import openpyxl

from simcore.publishing.files import published_files
from tests.building import EIGHT
from tests.layouts import double_track
from tests.maps import CRS, draft_of
from tests.network.test_routes import loops
from tests.publishing.feeds import errors_in

VEHICLES = "vehicle_type,length,max_speed_kmh,acceleration,braking,bidirectional,capacity"


def mixed():
    plan = double_track().table("vehicles", VEHICLES, "short,20,60,1,1.2,no,", "=2,40,70,1,1,,210")
    plan.trip("=1+1", "ABCD", EIGHT, 90, vehicle="=2", timing="B", block="007")
    plan.trip("7:05", "ABD", EIGHT + 600, 120, vehicle="short", timing="AD")
    plan.trip("night", "BCD", 24 * 3600 + 900, 60, block="007")
    plan.rows += ["wait,1,x,d,8:20,8:20,,,", "wait,1,x,c,8:22,8:25,,,", "wait,1,x,a,8:29,8:29,,,"]
    return plan.trip("other", "ABCD", EIGHT + 3600, 60, line="N/1", block="V")


def published(plan, change=lambda trip: trip):
    given = plan.load()
    return given, published_files(given, [change(trip) for trip in given.day.timetable.trips])


def test_the_table_and_the_workbook_each_read_back_with_the_vehicle_types():
    given, result = published(plan := mixed())
    drawing = {name: each for name, each in plan.files().items() if name.endswith(".dxf")}
    for name in ("timetable.csv", "timetable.xlsx"):
        back = draft_of(drawing | {n: result.files[n] for n in (name, "vehicles.csv")}).finish()
        assert back.timetable.equals(given.timetable)
        assert back.inputs.vehicle_types == given.inputs.vehicle_types
        assert not [f for f in back.findings if f.code.startswith("grid.")]


def test_the_workbook_has_a_sheet_for_each_line_and_direction_and_no_formula():
    files = published(mixed())[1].files
    book = openpyxl.load_workbook(io.BytesIO(files["timetable.xlsx"]))
    assert book.sheetnames == ["Line 1 to D", "Line 1 to a", "Line N 1 to D"]
    assert (book.active["E2"].value, book.active["E2"].data_type) == ("=1+1", "s")
    assert b"\n'=2," in files["vehicles.csv"]


def test_the_lines_that_were_not_studied_stay_with_their_blocks():
    plan = mixed().set(timetable__lines=["1"])
    _, result = published(plan, lambda t: replace(t, block="V") if t.name == "wait" else t)
    table = result.files["timetable.csv"].decode()
    assert "other,N/1,ABCD,A,09:00:00,09:00:00,V,," in table
    assert "wait,1,x,d,08:20:00,08:20:00,V+,," in table


def test_its_feed_is_valid_but_for_positions_that_are_not_known():
    unplaced, placed = (published(plan)[1] for plan in (mixed(), mixed().set(network__crs=CRS)))
    assert not errors_in(placed.files["gtfs.zip"])
    assert {f.code for f in unplaced.findings} - {f.code for f in placed.findings} == {
        "publishing.no_positions"
    }


def test_the_switches_of_its_routes_come_back():
    plan = loops(4j).table("routes", "route,switch,position", "R,West,left")
    _, result = published(plan.trip("T", "AB", route="R"))
    assert result.files["routes.csv"] == plan.files()["routes.csv"]
