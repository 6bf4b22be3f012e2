"""Workbooks, grids and feeds in the service: their roles, their rows and replacing them."""

import html
import re

from railcast.scenarios.models import Scenario
from tests.maps import Feed, Map
from tests.service.visitor import number_in, words
from tests.spreadsheets import DRAWING, as_csv, calls, grid, xlsx

HALTING = [["stop", "distribution", "mean"], ["*", "constant", 9]]
WORKBOOK = xlsx({"Notes": [["Draft"]], "Trips": calls(), "Dwell": HALTING})


def first_linked_row(planner, page):
    return words(planner.get(html.unescape(re.search(r'href="([^"]+row=\d+)"', page.text)[1])))


def after_upload(planner, path, files):
    planner.send_form(f"{path}files/", files)
    assert "Ready to run" in words(planner.checked(path))
    version = Scenario.objects.get(id=number_in(path)).versions.latest()
    return version.change, sorted(set(version.read_files()) - {"network.dxf"})


def test_a_workbook_shows_its_roles_and_a_finding_leads_to_its_sheets_row(planner):
    book = xlsx({"Trips": calls(), "Dwell & more": [[], *HALTING, [1002, "constant", "long"]]})
    page = planner.get(planner.upload({"network.dxf": DRAWING, "plan.xlsx": book}))
    assert "plan.xlsx Timetable, halting times" in words(page)
    assert "plan.xlsx/Dwell & more, row 4" in words(page)
    assert '4Edit1002constantlong error mean "long" is not' in first_linked_row(planner, page)


def test_a_finding_leads_to_the_row_of_a_feeds_file(planner):
    feed = Feed(A=100, B=900).trip("T", "AB").add("stop_times", "T", "A", 30, "soon", "soon")
    page = planner.get(planner.upload({"a.osm": Map().way(0, 1000).xml(), "b.zip": feed.zip()}))
    assert "a.osm: read as the track." in words(page)
    assert "b.zip: read as the timetable." in words(page)
    assert "b.zip/stop_times.txt, row 4" in words(page)
    assert "4TA30soonsoon warning" in first_linked_row(planner, page)


def test_a_workbook_stays_until_all_its_tables_are_replaced(planner):
    files = {"network.dxf": DRAWING, "timetable.csv": as_csv(calls()), "h.csv": as_csv(HALTING)}
    path = planner.upload(files)
    change, names = after_upload(planner, path, {"plan.xlsx": WORKBOOK})
    assert (change, names) == ("Replaced timetable.csv, h.csv with plan.xlsx.", ["plan.xlsx"])

    one_trip = as_csv(row[:2] for row in grid())
    assert after_upload(planner, path, {"4.csv": one_trip})[1] == ["4.csv", "plan.xlsx"]
    assert "Ready to run: 1 trip on 1 line" in words(planner.get(path))
    assert after_upload(planner, path, {"spring.xlsx": WORKBOOK})[1] == ["spring.xlsx"]


def test_one_of_several_grids_is_replaced_by_its_name(planner):
    grids = {f"{line}.csv": as_csv(grid()[1:]) for line in (4, 9)}
    path = planner.upload({"network.dxf": DRAWING} | grids)
    one_trip = as_csv(row[:2] for row in grid()[1:])
    assert after_upload(planner, path, {"9.csv": one_trip})[1] == ["4.csv", "9.csv"]
    assert "Ready to run: 3 trips on 2 lines" in words(planner.get(path))
