"""Mending a scenario from its findings, with no file edited outside."""

import io
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

import simcore
from railcast.scenarios.models import Scenario
from tests.building import HALTING, Plan, straight_line
from tests.map_views import on_screen
from tests.maps import Feed, Map
from tests.service.visitor import number_in, words
from tests.spreadsheets import DRAWING, HEADER, calls, xlsx


def newest(path):
    return Scenario.objects.get(id=number_in(path)).versions.latest()


def file_page(path, name):
    return f"{path}files/{newest(path).files.get(name=name).id}/"


def heading(page):
    return expect(page.get_by_role("heading", level=1))


def test_an_offices_own_names_get_to_run_in_the_browser(signed_in, service, shared, tmp_path):
    page, folder = signed_in, shared / "faults" / "own-names" / "scenario"
    page.goto(f"{service.url}/scenarios/new/")
    page.locator("#id_files").set_input_files(sorted(folder.iterdir()))
    page.locator("main form button").first.click()
    heading(page).to_contain_text("1 error to mend")
    page.get_by_role("link", name="Point out the track and the stops").first.click()
    for layer in ("GLEIS_ACHSE", "GLEIS_WENDE"):
        page.get_by_label(f"Layer {layer}", exact=True).select_option("Track")
    page.get_by_label("Block HST_SYMBOL").select_option("Stop")
    page.get_by_role("button", name="Save as a new version").click()

    page.get_by_role("button", name="Leave this layer out").click()
    expect(page.get_by_role("status")).to_contain_text('layer "BAEUME" left out')
    heading(page).to_contain_text("1 error to mend")  # so Universitaet was found
    page.get_by_role("button", name="Accept “Technologiepark”").click()
    heading(page).to_contain_text("Ready to run: 12 trips on 1 line.")

    export = page.request.get(f"{page.url}versions/4/export.zip").body()
    (tmp_path / "export.zip").write_bytes(export)
    stop_map = zipfile.ZipFile(io.BytesIO(export)).read("stop_map.csv").decode()
    assert stop_map == "timetable_stop,network_stop\nTechnologie Pk.,Technologiepark\n"
    result = simcore.run(simcore.load_scenario(tmp_path / "export.zip"), deterministic=True)
    assert len(result.visits) == 12 * 7


def test_sure_suggestions_are_accepted_together_and_another_stop_is_picked(
    signed_in, planner, service
):
    plan = Plan().track(0, 2000).trip("T", ["Marktpl.", "Universitatt", "<b>Zoo</b>"])
    for stop, x, name in (("1", 100, "Marktplatz"), ("2", 900, "Universitat"), ("3", 1700, "Park")):
        plan.sheet.stop(stop, complex(x), name)
    plan.texts["stop_map.csv"] = "network_stop;note;timetable_stop\r\n9;ours;<b>Zoo</b>\r\n"
    page, path = signed_in, planner.upload(plan.files())
    page.goto(service.url + path)
    page.get_by_role("button", name="Accept 2 sure suggestions").click()
    heading(page).to_contain_text("1 error to mend")
    page.get_by_role("link", name="Pick it on the map").click()
    heading(page).to_contain_text("Which stop is “<b>Zoo</b>”?")
    page.mouse.click(*on_screen(page, 1690))
    expect(page.get_by_label("Stop in the drawing")).to_have_value("3")
    page.get_by_role("button", name="Save as a new version").click()
    heading(page).to_contain_text("Ready to run")
    assert newest(path).read_files()["stop_map.csv"].decode().split("\r\n") == [
        *("network_stop;note;timetable_stop", "3;ours;<b>Zoo</b>", "1;;Marktpl."),
        *("2;;Universitatt", ""),
    ]
    late = planner.api.post(f"{path}versions/1/stops", json={"stops": {"Marktpl.": "2"}})
    assert (late.status_code, newest(path).number) == (409, 3)


def test_a_gap_is_closed_and_the_scenario_stays_itself(signed_in, planner, service):
    plan = Plan().track(0, 500).track(505.5, 1000).stops(A=100, B=900).trip("T", "AB")
    page, path = signed_in, planner.upload(plan.files(), "Town: no edits")
    page.goto(service.url + path)
    page.get_by_role("button", name="Close the gap").click()
    heading(page).to_contain_text("Ready to run")
    version = newest(path)
    assert version.change == "Closed the gap at x=503 y=0 with 5.5 m of track."
    assert tomllib.loads(version.read_files()["edits.toml"].decode()) == {
        "edit": [{"kind": "add_track", "points": [[500, 0], [505.5, 0]]}]
    }
    assert planner.api.read(f"{path}versions/2/network")["facts"]["track_km"] == pytest.approx(1)
    assert version.scenario.name == "Town: no edits"
    assert "This scenario stays as it is" in words(planner.get(f"{path}versions/2/what-if/"))


def test_a_cell_is_mended_from_its_finding(signed_in, planner, service):
    text = (
        'Haltezeiten für 2025\r\nstop;distribution;mean\r\nA;constant;{}\r\n"B";constant;30,5\r\n'
    )
    plan = straight_line().trip("T", "AB")
    plan.texts["Halte.csv"] = text.format("2O").encode("cp1252")
    page, path = signed_in, planner.upload(plan.files())
    page.goto(service.url + path)
    page.locator("li", has_text="2O").get_by_role("link", name="Edit the row").click()
    page.get_by_label("mean").fill("20")
    page.keyboard.press("Enter")
    heading(page).to_contain_text("Ready to run")
    assert newest(path).change == 'Changed row 3 of Halte.csv: mean from "2O" to "20".'
    assert newest(path).read_files()["Halte.csv"] == text.format("20").encode("cp1252")


def test_two_people_edit_one_table(planner):
    plan = straight_line().trip("T", "AB").table("platforms", "stop,places", "A,1", "B,1")
    path = planner.upload(plan.files())
    seen = file_page(path, "platforms.csv")
    planner.api.add(f"{seen}rows", row=2, cells=["A", "2"])
    planner.send_form(f"{seen}?edit=3", cell=["B", "3"])
    assert newest(path).read_files()["platforms.csv"] == b"stop,places\nA,2\nB,3\n"
    refused = planner.send_form(f"{seen}?edit=2", cell=["A", "17"])
    assert "Row 2 was changed or moved meanwhile" in words(refused)
    assert ('value="17"' in refused.text, newest(path).number) == (True, 3)

    planner.send_form(f"{file_page(path, 'platforms.csv')}?edit=2", remove="")
    planner.send_form(f"{file_page(path, 'platforms.csv')}?after=2", cell=["A", "4"])
    planner.send_form(f"{path}versions/1/tables/new/?table=layovers.csv", cell=["B", "on_track"])
    files = newest(path).read_files()
    assert files["platforms.csv"] == b"stop,places\nB,3\nA,4\n"
    assert files["layovers.csv"] == b"stop,layover,line,min_layover\nB,on_track,,\n"


def test_what_cannot_be_edited_says_why(planner):
    long = f"{HALTING}\n" + "*,*,constant,20,,,\n" + " " * 2**21
    files = {"network.dxf": DRAWING, "feed.zip": Feed(A=100).zip(), "halting.csv": long.encode()}
    path = f"{planner.api.upload(files)}/"
    reasons = {"network.dxf": "is no table", "feed.zip": "A feed's", "halting.csv": "up to 2.0"}
    for name, reason in reasons.items():
        assert reason in words(planner.get(file_page(path, name)))
        answer = planner.api.post(f"{file_page(path, name)}rows", json={"cells": ["x"]})
        assert (answer.status_code, reason in answer.json()["detail"]) == (409, True)


def test_a_timetable_with_a_german_header_gets_to_run(signed_in, planner, service):
    rows = "7;1;Teatr;7:00\n7;1;Poczta;7:03\n"
    table = f"Fahrt;Linie;Haltestelle;Abfahrt\n{rows}".encode()
    page, path = signed_in, planner.upload({"network.dxf": DRAWING, "Fahrplan.csv": table})
    page.goto(service.url + path)
    page.get_by_role("link", name="Read Fahrplan.csv as the timetable").click()
    expect(page.get_by_role("row", name="Haltestelle")).to_contain_text("Teatr · Poczta")
    page.get_by_label("Linie").select_option("Not used")
    page.get_by_role("button", name="Save as a new version").click()
    expect(page.get_by_role("alert")).to_contain_text("needs a column for each of these too: line")
    page.get_by_label("Linie").select_option("line")
    page.get_by_role("button", name="Save as a new version").click()
    heading(page).to_contain_text("Ready to run: 1 trip on 1 line")
    written = newest(path).read_files()["Fahrplan.csv"].decode()
    assert written == f"trip;line;stop;departure;arrival\n{rows}"


def test_the_sheets_of_a_workbook_all_stay_when_one_is_mended(planner):
    sheets = {"Trips": calls(), "Steige": [["Halt", "Anzahl"], [1001, 2]], "Notes": [["Ask Jo"]]}
    path = planner.upload({"network.dxf": DRAWING, "Plan.xlsx": xlsx(sheets)})
    body = {"sheet": "Steige", "table": "platforms.csv", "names": ["stop", "places"]}
    planner.api.add(f"{file_page(path, 'Plan.xlsx')}columns", **body)
    assert "Ready to run: 2 trips" in words(planner.checked(path))
    files = newest(path).read_files()
    assert set(files) == {"network.dxf", "timetable.csv", "platforms.csv", "Plan Notes.csv"}
    assert files["platforms.csv"] == b"stop,places\n1001,2\n"


def test_a_timetable_on_several_sheets_stays_whole(planner):
    header, (_, *rows) = ["Fahrt", "Linie", "Halt", "An", "Ab"], calls()
    sheets = {"Hin": [header, *rows[:3]], "Rück": [["Linie 4"], header, *rows[3:]]}
    path = planner.upload({"network.dxf": DRAWING, "Plan.xlsx": xlsx(sheets)})
    planner.api.add(f"{file_page(path, 'Plan.xlsx')}columns", sheet="Hin", names=HEADER)
    assert "Ready to run: 2 trips" in words(planner.checked(path))


def test_the_day_and_the_lines_are_chosen_while_the_scenario_has_errors(
    signed_in, planner, service
):
    feed = Feed(A=100, B=900).add("routes", "r2", "2, fast", "0")
    feed.trip("T", "AB").trip("U", "AB", at=9 * 3600).trip("V", "AB", at=36_000, route="r2")
    text = "# Ours\n[timetable]\ndate = 2025-01-04  # agreed\n[kpi]\nlat = 3\nearly = -1\n"
    files = {"map.osm": Map().way(0, 1000).xml(), "feed.zip": feed.zip()}
    page, path = signed_in, planner.upload(files | {"scenario.toml": text.encode()})
    page.goto(service.url + path)
    page.get_by_role("link", name="Set “Service day”").click()
    summary = expect(page.locator("#chosen-service"))
    summary.to_contain_text("no trips on Saturday")
    expect(page.locator(".month input")).to_have_count(23)  # the weekdays of January 2025
    page.get_by_label("Tuesday 7 January 2025").check()
    summary.to_contain_text("3 trips on 2 lines")
    page.get_by_label("2, fast").check()
    summary.to_contain_text("1 trip on 1 line")
    page.get_by_label("kpi.lat", exact=True).check()
    page.get_by_label("Early by up to").fill("-2")
    page.get_by_role("button", name="Save as a new version").click()
    expect(page.locator("[id='id_kpi.early_error']")).to_contain_text("greater than or equal to 0")
    page.get_by_label("Early by up to").fill("30")
    page.get_by_role("button", name="Save as a new version").click()
    heading(page).to_contain_text("Ready to run: 1 trip on 1 line")
    written = newest(path).settings_text()
    assert "# Ours" in written
    assert "date = 2025-01-07  # agreed" in written
    values = tomllib.loads(written)
    assert (values["timetable"]["lines"], values["kpi"]) == (["2, fast"], {"early": 30})

    page.goto(f"{service.url}{path}versions/2/what-if/?kind=setting")
    page.get_by_label("Setting", exact=True).select_option("Early vehicles wait")
    page.get_by_label("Early vehicles wait").select_option("At the first stop")
    page.get_by_role("button", name="Make a variant").click()
    expect(page.locator("#edits")).to_contain_text("operation.hold is first")


def test_settings_that_two_people_change_add_up_or_are_refused(planner, shuttle):
    api, path = planner.api, planner.api.upload(shuttle.files())
    first = f"{path}/versions/1/settings"
    api.add(first, settings={"kpi.late": 180})
    api.add(first, settings={"kpi.early": 30})
    tries = ({"kpi.late": 240}, {"kpi.lat": 1}, {"operation.gap": 0})
    assert [api.post(first, json={"settings": s}).status_code for s in tries] == [409, 422, 422]
    stated = {each["name"]: each["value"] for each in api.read(f"{path}/versions/3/settings")}
    assert {key: v for key, v in stated.items() if v} == {"kpi.early": 30, "kpi.late": 180}
    offer = api.read(f"{path}/versions/3/service-days")
    assert (offer["lines"], offer["trips"], offer["days"]) == (["1"], [6], {})


def test_settings_that_are_no_toml_are_mended_by_the_line(planner):
    files = straight_line().trip("T", "AB").files() | {"scenario.toml": b"[kpi\nlate = 90\n"}
    path = planner.upload(files)
    assert "row=1&amp;edit=1" in planner.get(f"{path}versions/1/settings/").text
    planner.send_form(f"{file_page(path, 'scenario.toml')}?edit=1", cell=["[kpi]"])
    assert "Ready to run" in words(planner.checked(path))


def test_depots_are_placed_by_clicks_on_the_map(signed_in, planner, service):
    page, path = signed_in, planner.upload(straight_line().trip("T", "AB").files())

    def place(name, x):
        page.locator("[data-column=depot]").fill(name)
        page.mouse.click(*on_screen(page, x, down=5))
        page.get_by_role("button", name="Save as a new version").click()
        expect(page.get_by_role("cell", name=name, exact=True)).to_be_visible()

    page.goto(f"{service.url}{path}versions/1/tables/new/?table=depots.csv")
    place("West", 300)
    planner.checked(path)
    page.goto(f"{service.url}{file_page(path, 'depots.csv')}?after=2")
    place("East", 700)
    rows = [row.split(",") for row in newest(path).read_files()["depots.csv"].decode().split()]
    places = [(float(x), float(y)) for _, x, y, _ in rows[1:]]
    assert places == [(pytest.approx(x, abs=5), 0) for x in (300, 700)]
    assert "placing" not in planner.get(f"{path}versions/1/tables/new/?table=layovers.csv").text
