"""No change to a scenario's files loses what it does not clearly replace."""

import io
import random
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

from railcast.pages.downloads import zipped
from railcast.scenarios.models import Content, ContentPiece, Scenario
from railcast.scenarios.versions import create_scenario
from simcore.findings import Findings
from tests.maps import Feed
from tests.service.installation import wait_for
from tests.service.test_assessments import add, outcome
from tests.service.visitor import number_in, words
from tests.spreadsheets import DRAWING, as_csv, calls, grid, xlsx

HALTING = [["stop", "distribution", "mean"], ["*", "constant", 600]]
MAPPING = b'[network]\nlayers = { AXIS = 50 }\nignore_layers = ["TREES", "OLD"]\n[kpi]\nlate = 60\n'


def rows(line, trips=2):
    return [[f"Line {line}"], *(row[: trips + 1] for row in grid()[1:])]


def line(name, trips=2):
    return as_csv(rows(name, trips)).encode()


TWO_GRIDS = {"Net/plan.dxf": DRAWING, "Net/line1.csv": line(1), "Net/line2.csv": line(2)}


def stored(path):
    return Scenario.objects.get(id=number_in(path)).newest.read_files()


def send(api, scenario, files):
    parts = [("files", each) for each in files.items()]
    return api.post(f"{scenario}/files", files=parts).raise_for_status().json()


def trips_in(api, scenario):
    found = api.ended(scenario)
    assert found["status"] == "ready", found["findings"]
    return api.read(f"{scenario}/versions/{found['version']}/network")["facts"]["trips"]


@pytest.mark.parametrize(
    ("upload", "change", "trips"),
    [
        ({"line1.csv": line(1, 1)}, "Replaced Net/line1.csv.", 3),
        ({"v2.zip": zipped({"Net 2/line1.csv": line(1, 1)})}, "Replaced Net/line1.csv.", 3),
        ({"mended.csv": line(1, 1)}, "Replaced Net/line1.csv with mended.csv.", 3),
        ({"line3.csv": line(3)}, "Added line3.csv.", 6),
    ],
    ids=["loose", "in another folder", "renamed", "another line"],
)
def test_one_grid_leaves_the_other_lines(planner, upload, change, trips):
    api = planner.api
    scenario = api.upload({"Net.zip": zipped(TWO_GRIDS)})
    answer = send(api, scenario, upload)
    assert (answer["change"], answer["in_doubt"]) == (change, [])
    assert trips_in(api, scenario) == trips


def test_the_api_keeps_and_names_the_files_in_doubt(planner):
    scenario = planner.api.upload({"Net.zip": zipped(TWO_GRIDS)})
    answer = send(planner.api, scenario, {"all.csv": as_csv(calls())})
    assert answer["file_changes"] == {"added": ["all.csv"], "replaced": [], "removed": []}
    assert answer["in_doubt"] == ["Net/line1.csv", "Net/line2.csv"]
    assert "Net/line2.csv stays, but is no longer used." in answer["change"]


def test_a_name_that_two_folders_have_changes_nothing(planner):
    files = {"plan.dxf": DRAWING, "1/grid.csv": line(1), "2/grid.csv": line(2)}
    scenario = planner.api.upload({"Net.zip": zipped(files)})
    page = planner.send_form(f"{scenario}/files/", {"grid.csv": line(1, 1)})
    assert "Nothing was changed. grid.csv could replace 1/grid.csv or 2/grid.csv." in words(page)
    assert stored(scenario) == files


def test_a_grid_leaves_the_other_lines_of_a_workbook(planner):
    api, book = planner.api, xlsx({"One": rows(1), "Two": rows(2), "Dwell": HALTING})
    scenario = api.upload({"network.dxf": DRAWING, "plan.xlsx": book})
    change = send(api, scenario, {"line1.csv": line(1, 1)})["change"]
    assert change == 'Added line1.csv. Kept the sheet "Two" of plan.xlsx as plan/Two.csv.'
    assert trips_in(api, scenario) == 3


def test_a_fetched_workbook_keeps_the_halting_sheet_and_so_the_verdict(planner, outside):
    """Five minutes are planned to the next stop, and the halt there takes ten."""
    api, address = planner.api, f"{planner.user.username}@localhost"
    book = xlsx({"Trips": calls(), "Dwell": HALTING})
    scenario = api.upload({"network.dxf": DRAWING, "timetable.xlsx": book})
    outside.web.pages["/book"] = xlsx({"Trips": calls()})
    assessment = add(api, scenario, timetable_url=f"{outside.web.url}/book", emails=[address])
    api.add(f"{assessment}/outcomes")
    found = outcome(api, assessment)
    assert (found["status"], found["version"]) == ("failed", 2)
    text = " ".join(wait_for(lambda: outside.mails_to(address))[0].get_content().split())
    assert (
        'Replaced timetable.xlsx. Kept the sheet "Dwell" of timetable.xlsx as halting.csv' in text
    )


def test_a_fetched_timetable_that_would_not_be_used_gives_no_verdict(planner, outside):
    api = planner.api
    scenario = api.upload({"network.dxf": DRAWING, "timetable.csv": line(1), "2.csv": line(2)})
    outside.web.pages["/outranked"] = xlsx({"Trips": calls()})
    assessment = add(api, scenario, timetable_url=f"{outside.web.url}/outranked")
    api.add(f"{assessment}/outcomes")
    assert "not used as the timetable, since timetable.csv is" in outcome(api, assessment)["error"]
    assert api.read(scenario)["version"] == 1


def test_uploaded_settings_keep_the_drawings_mapping_even_after_a_slip(planner):
    api = planner.api
    scenario = api.upload({"Net.zip": zipped(TWO_GRIDS | {"Net/scenario.toml": MAPPING})})
    send(api, scenario, {"scenario.toml": b"[network\n"})
    answer = send(api, scenario, {"scenario.toml": b'# Mine\n[network]\nstop_layers = "old"\n'})
    assert answer["change"] == (
        "Replaced Net/scenario.toml. Kept the drawing’s mapping in it: layers, ignore_layers. "
        "It no longer sets kpi.late."
    )
    assert "Kept the drawing’s mapping in it" in planner.get(f"{scenario}/").text
    text = stored(scenario)["Net/scenario.toml"].decode()
    assert text.startswith("# Mine")
    network = {"stop_layers": "old", "layers": {"AXIS": 50}, "ignore_layers": ["TREES"]}
    assert tomllib.loads(text) == {"network": network}


def tables_of(feed):
    archive = zipfile.ZipFile(io.BytesIO(feed))
    return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("table", ["stop_times.txt", "stops.txt"])
def test_one_table_of_a_feed_leaves_the_others(planner, table):
    feed = Feed(A=100, B=900).trip("T", "AB").zip()
    scenario, mended = planner.api.upload({"city.zip": feed}), tables_of(feed)[table] + b"\n"
    answer = send(planner.api, scenario, {table: mended})
    assert answer["change"] == f"Replaced city.zip. Only {table} changed in it."
    assert tables_of(stored(scenario)["city.zip"]) == tables_of(feed) | {table: mended}


def test_another_timetable_removes_the_trips_that_replaced_the_old_one(planner):
    feed = Feed(A=100, B=900).trip("T", "AB").along(0, 1000)
    changed = b"trip,line,stop,arrival,departure\nX,1,A,9:00,9:00\nX,1,B,9:02,9:02\n"
    scenario = planner.api.upload({"city.zip": feed.zip(), "variant_trips.csv": changed})
    assert trips_in(planner.api, scenario) == 1
    answer = send(planner.api, scenario, {"city.zip": feed.trip("U", "AB", 10 * 3600).zip()})
    assert "Removed variant_trips.csv" in answer["change"]
    assert trips_in(planner.api, scenario) == 2


@pytest.mark.parametrize("is_nested", [False, True])
def test_the_size_limit_counts_what_a_feed_unpacks_to(planner, is_nested):
    tables = tables_of(Feed(A=100, B=900).trip("T", "AB").zip())
    files = {"feed.zip": zipped(tables | {"shapes.txt": b"\n" * (9 << 20)})}
    scenario = planner.api.upload({"all.zip": zipped(files)} if is_nested else files)
    [finding] = planner.api.read(scenario)["findings"]
    assert "the files hold 10 MB, and the limit is 3 MB" in finding["message"]


def test_a_large_file_is_stored_in_pieces_and_comes_back_whole(planner, monkeypatch):
    """No value may near 256 MB, so the pieces are made small here and the file with them."""
    monkeypatch.setattr(Content, "PIECE", 1000)
    data = random.Random(1).randbytes(10_500)
    version = create_scenario("Large", planner.user, {"large.bin": data}, Findings())
    file, scenario = version.files.get(), f"/scenarios/{version.scenario_id}"
    pieces = ContentPiece.objects.filter(content=file.content_id)
    assert (len(file.content.packed), pieces.count()) == (1000, 10)
    assert planner.api.get(f"{scenario}/files/{file.id}").content == data
    planner.api.ended(scenario)
    planner.api.delete(scenario).raise_for_status()
    assert not pieces.exists()


def drop_folder(page, folder):
    """As the desktop does it, since a script cannot make a folder to drop."""
    page.locator(".drop-zone").scroll_into_view_if_needed()
    box, browser = page.locator(".drop-zone").bounding_box(), page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(folder)], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        place = {"x": box["x"] + 20, "y": box["y"] + 20}
        browser.send("Input.dispatchDragEvent", {"type": kind, "data": data, **place})


def test_a_dropped_folder_keeps_its_subfolders_and_nothing_goes_unasked(
    service, planner, signed_in, tmp_path
):
    files = {"Net/plan.dxf": DRAWING, "Net/a/grid.csv": line(1), "Net/b/c/d/grid.csv": line(2)}
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    page = signed_in
    page.goto(f"{service.url}/scenarios/new/")
    drop_folder(page, tmp_path / "Net")
    expect(page.locator(".chosen")).to_contain_text("Net/b/c/d/grid.csv")
    page.get_by_role("button", name="Upload and check").click()
    expect(page.locator("h1")).to_contain_text("4 trips on 2 lines")
    path = page.url.removeprefix(service.url)
    assert stored(path) == files

    table = {"name": "all.csv", "mimeType": "text/csv", "buffer": as_csv(calls()).encode()}
    page.wait_for_load_state()  # a page shows before its scripts have run
    page.set_input_files("#id_files", table)
    page.get_by_role("button", name="Upload as a new version").click()
    page.get_by_label("Net/a/grid.csv").check()
    assert stored(path).keys() == {*files, "all.csv"}
    page.get_by_role("button", name="Remove the ticked files").click()
    expect(page.locator("main")).to_contain_text("Version 3: Removed Net/a/grid.csv.")

    page.get_by_role("link", name="Remove all.csv").click()
    expect(page.locator("h1")).to_have_text("Remove all.csv?")
    page.goto(f"{service.url}{path}versions/")
    page.get_by_role("link", name="Go back to it").last.click()
    expect(page.locator("main")).to_contain_text("Adds Net/a/grid.csv. Removes all.csv.")
    assert "all.csv" in stored(path)
    page.get_by_role("button", name="Go back to it").click()
    expect(page.locator("main")).to_contain_text("Went back to version 1.")
    assert stored(path) == files
