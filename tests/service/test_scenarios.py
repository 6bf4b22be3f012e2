"""Uploading, findings and changing files."""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

import simcore
from railcast.pages.downloads import zipped
from railcast.scenarios.models import Content, File, Scenario
from simcore.examples import EXAMPLES
from tests.building import Plan
from tests.map_views import layers_of, west_and_east
from tests.service.visitor import figures, number_in, words


def broken():
    plan = Plan().track(0, 500).track(500.8, 1000).stops(A=100, B=900)
    return plan.trip("T", "AB").trip("U", "AQ")


def files_of(path):
    version = Scenario.objects.get(id=number_in(path)).versions.latest()
    return version.read_files()


def test_bad_files_get_the_findings_of_the_command_line_at_their_place(planner, tmp_path):
    page = planner.get(planner.upload(broken().files(), name="Winter"))
    findings = simcore.inspect_scenario(broken().write(tmp_path))["findings"]
    assert {finding["code"] for finding in findings} == {"track.gap", "timetable.unknown_stop"}
    for finding in findings:
        assert str(simcore.Finding(**finding)) in words(page)
    assert "Winter It cannot run yet: 2 errors to mend." in words(page)

    assert layers_of(figures(page)[0])["Error"]["points"] == [[500.4, 0]]
    at_row = planner.get(re.search(r'href="([^"]+row=5)"', page.text)[1])
    assert re.search(r'5EditU1AQQ08:00:0008:00:00 error stop "Q" is not', words(at_row))


def test_one_file_is_replaced_by_its_role_and_the_rest_is_stored_once(planner, shuttle):
    files = shuttle.files()
    path = planner.upload(files | {"timetable.csv": b"trip,line\n"})
    assert "cannot run yet" in words(planner.get(path))
    planner.send_form(f"{path}files/", {"winter v2.txt": files["timetable.csv"]})
    assert "Ready to run: 6 trips on 1 line" in words(planner.checked(path))
    assert list(files_of(path)) == ["network.dxf", "winter v2.txt", "halting.csv"]
    drawings = File.objects.filter(version__scenario=number_in(path), name="network.dxf")
    assert (drawings.count(), drawings.values("content").order_by().distinct().count()) == (2, 1)
    assert "cannot run yet" in words(planner.get(f"{path}versions/1/"))


def test_two_timetables_are_both_kept_until_one_is_removed(planner, shuttle):
    other = {"old/timetable.csv": shuttle.files()["timetable.csv"]}
    path = planner.upload({"all.zip": zipped(shuttle.files() | other)})
    assert "could both be the scenario's timetable. Keep one" in words(planner.get(path))
    old = File.objects.get(version__scenario=number_in(path), name="old/timetable.csv")
    planner.send_form(f"{path}files/{old.id}/remove/")
    assert "Ready to run" in words(planner.checked(path))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"big.dxf": bytes(5 << 20)}, "the files hold 5 MB, and the limit is 3 MB"),
        ({"small.zip": zipped({"big.dxf": bytes(50 << 20)})}, "hold 50 MB, and the limit is 3 MB"),
        ({"cut.zip": zipped({"a.csv": b"a" * 999})[:60]}, "cut.zip: the zip is damaged"),
        ({"many.zip": zipped({f"{n}.txt": b"" for n in range(501)})}, "the limit is 500"),
        ({"empty.csv": b""}, "there is no track drawing"),
    ],
    ids=["large", "large unpacked", "damaged", "many", "empty"],
)
def test_an_upload_that_cannot_be_used_keeps_its_name_and_can_be_mended(
    planner, shuttle, files, message
):
    path = planner.upload(files, name="My study")
    assert "My study It cannot run yet" in words(planner.get(path))
    assert message in words(planner.get(path))
    planner.send_form(f"{path}files/", shuttle.files())
    assert "My study Ready to run" in words(planner.checked(path))


def test_a_damaged_replacement_changes_nothing(planner, shuttle):
    path = planner.upload(shuttle.files())
    page = planner.send_form(f"{path}files/", {"new.zip": b"PK"})
    assert "Nothing was changed. new.zip: the zip is damaged" in words(page)
    assert files_of(path) == shuttle.files()


def test_a_form_without_files_keeps_the_name(planner):
    page = planner.send_form("/scenarios/new/", name="Spring")
    assert "Choose the files" in words(page)
    assert 'value="Spring"' in page.text


def test_names_in_a_zip_stay_inside_it(planner, shuttle):
    path = planner.upload({"a.zip": zipped({f"../../{n}": c for n, c in shuttle.files().items()})})
    assert files_of(path) == shuttle.files()


def test_the_templates_need_only_a_timetable(planner):
    archive = zipfile.ZipFile(io.BytesIO(planner.get("/scenarios/templates.zip").content))
    files = {name: archive.read(name) for name in archive.namelist()}
    files["timetable.csv"] += b"T,1,A,8:00,8:00\nT,1,B,8:01,8:01\n"
    path = planner.upload(files)
    assert "Ready to run: 1 trip on 1 line." in words(planner.get(path))
    assert {"signals.csv", "lights.csv", "depots.csv", "disruptions.csv"} < files.keys()
    facts = planner.api.read(f"{path}versions/1/network")["facts"]
    assert facts["signals"] == facts["lights"] == facts["depots"] == 1
    drawing = words(planner.get(f"{path}versions/1/drawing/"))
    assert all(f"As drawn: {kind}" in drawing for kind in ("signal", "light", "depot"))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_download_is_the_example(planner, name):
    address = f"/scenarios/examples/{name}.zip"
    assert address in planner.get("/scenarios/new/").text
    archive = zipfile.ZipFile(io.BytesIO(planner.get(address).content))
    assert {file: archive.read(file) for file in archive.namelist()} == EXAMPLES[name]()


def test_deleting_a_scenario_clears_the_files_that_no_other_has(planner, shuttle):
    kept = planner.upload(shuttle.files())
    path = planner.upload(shuttle.files() | {"note.txt": b"only here"})
    run, own = planner.run(path), File.objects.get(name="note.txt").content_id
    planner.send_form(f"{path}delete/")
    assert (planner.get(path).status_code, planner.get(run).status_code) == (404, 404)
    assert not Content.objects.filter(digest=own).exists()
    assert files_of(kept) == shuttle.files()


def test_dropped_files_add_up_and_a_finding_shows_on_the_map(service, signed_in):
    page = signed_in
    page.goto(f"{service.url}/scenarios/new/")
    for name, content in broken().files().items():
        dropped = page.evaluate_handle(
            "([name, text]) => { const d = new DataTransfer(); "
            "d.items.add(new File([text], name)); return d; }",
            [name, content.decode()],
        )
        page.dispatch_event(".drop-zone", "drop", {"dataTransfer": dropped})
        expect(page.locator(".chosen")).to_contain_text(name)
    page.get_by_role("button", name="Upload and check").click()
    page.wait_for_selector(".rail-map")
    page.get_by_role("link", name="network.dxf, x=500 y=0").click()
    left, right = west_and_east(page)
    assert (left + right) / 2 == pytest.approx(500.4, abs=0.3)
    assert right - left < 500


def test_search_ignores_case_and_accents_on_both_sides(planner):
    for name in ("Łódź Straße", "Krakow"):
        path = planner.api.upload({"cut.zip": b"PK"}, name)
    planner.api.patch(path, json={"tags": ["été"]}).raise_for_status()
    for search, name in (("lodz STRASSE", "Łódź Straße"), ("KRAKÓW ete", "Krakow")):
        assert [s["name"] for s in planner.api.read("/scenarios", search=search)["items"]] == [name]
        assert name in words(planner.get("/", params={"search": search}))
