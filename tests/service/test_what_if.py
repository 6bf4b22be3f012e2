"""Variants, comparisons and sweeps."""

import io
import re

import plotly.graph_objects as go
import polars as pl
import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from playwright.sync_api import expect
from pytest import approx

import simcore
from railcast.comparisons.models import Comparison
from railcast.comparisons.starting import start_variants
from railcast.library.seconds_by_stop import SecondsByStop
from railcast.scenarios.models import Scenario
from railcast.scenarios.variant_names import name_for, renamed
from railcast.scenarios.variants import create_variant
from simcore.edits.halting import Halting
from simcore.edits.kinds import KINDS
from simcore.experiments.options import RunOptions
from tests.building import EIGHT, HALTING, full_ring, straight_line
from tests.service.holding import new_tasks_held
from tests.service.installation import wait_for
from tests.service.visitor import figures, number_in, words


def test_a_scenario_compared_with_itself_differs_by_exactly_zero(planner, shuttle):
    api = planner.api
    scenario = api.upload(shuttle.files())
    made = api.add(f"{scenario}/comparisons", base=number_in(scenario), replications=4)
    path = f"/comparisons/{made['id']}"
    assert api.ended(path)["answer"] == "There is no clear change."
    rows = pl.read_csv(io.BytesIO(api.get(f"{path}/differences.csv").content))
    assert len(rows) == api.read(f"/runs/{made['base_run']}/kpis")["count"]
    assert set(rows.select("mean", "ci_low", "ci_high").to_numpy().ravel()) == {0}
    api.delete(path).raise_for_status()
    assert api.read(f"{scenario}/runs")["count"] == 0


def test_a_variant_made_in_the_browser_compares_as_on_the_command_line(
    service, planner, signed_in, shuttle, tmp_path
):
    page, base = signed_in, planner.upload(shuttle.files(), "Winter")
    page.goto(service.url + base)
    page.get_by_role("link", name="Try an idea", exact=True).click()
    page.get_by_label("A trip every (min)").fill("5")
    page.get_by_role("button", name="Make a variant").click()
    expect(page.locator("h1")).to_contain_text("Winter: Line 1 runs every 5 min")
    page.wait_for_load_state()  # a page shows before its scripts have run
    page.get_by_label("What changes").select_option("halting")
    page.get_by_label("Amount").fill("-8")
    page.get_by_label("Stop", exact=True).select_option("B")
    page.get_by_role("button", name="Add to this variant").click()
    expect(page.locator(".edits")).to_contain_text("Halts at B take 8 s less")
    variant = f"/scenarios/{number_in(page.url.removeprefix(service.url))}/"
    page.get_by_role("button", name="Compare").click()
    page.wait_for_selector(".rail-map")
    expect(page.get_by_role("row", name="Mean delay").first).to_contain_text("better")

    offered = planner.get(f"{base}versions/1/what-if/").text.partition('name="base"')[2]
    assert "every 5 min" not in offered.partition("</option>")[0]

    (tmp_path / "variant.zip").write_bytes(planner.get(f"{variant}versions/2/export.zip").content)
    simcore.compare(shuttle.load(), simcore.load_scenario(tmp_path / "variant.zip"), out=tmp_path)
    stored = planner.get(f"{page.url}differences.csv").content
    assert stored == (tmp_path / "differences.csv").read_bytes()

    planner.send_form(f"{variant}versions/2/edits/1/remove/")
    assert "Ready to run: 6 trips" in words(planner.checked(variant))
    assert planner.send_form(f"{variant}versions/2/edits/1/remove/").status_code == 409
    assert planner.api.read(base[:-1])["version"] == 1


def test_every_kind_of_edit_has_a_form_that_keeps_what_was_typed(planner, shuttle):
    shuttle.trip("U", "AB", at=EIGHT + 7200, line="2")
    shuttle.equip("light", "L", 1300, cycle=60, green=30)
    path = planner.upload(shuttle.files()) + "versions/1/"
    good = {
        "frequency": {"line": "1", "minutes": 5, "from": "8:00", "to": "8:30"},
        "shift": {"line": "1", "minutes": -1},
        "retime": {"line": "1", "towards": "C", "running": "B = 60", "timing_points": ["A", "B"]},
        "blocks": {"rule": "anew", "recovery": 10, "keep": ["2"]},
        "halting": {"stop": "*", "line": "1", "change": "percent", "value": 10},
        "speed_limit": {"from_stop": "A", "to_stop": "C", "kmh": 30},
        "vehicle": {"vehicle_type": "tram", "length": 45},
        "closure": {"from": "8:00", "minutes": 5, "x": 500, "y": 0, "response": "wait"},
        "restriction": {
            "from": "8:00",
            "minutes": 5,
            "from_stop": "A",
            "to_stop": "B",
            "speed_kmh": 10,
        },
        "breakdown": {"from": "8:00", "minutes": 5, "from_stop": "B"},
        "light_priority": {"x": 1300, "y": 0, "radius": 50, "priority": "True"},
        "platform": {"stop": "B", "places": 2},
        "remove_line": {"line": "2"},
        "setting": {"key": "operation.hold", "value": "first"},
    }
    typed = {name: kind for name, kind in KINDS.items() if kind.stage != "design"}
    typed |= {name: KINDS[name] for name in ("retime", "blocks")}
    assert good.keys() == {name for name, kind in typed.items() if {*kind.needs} <= {"trams"}}
    for kind, fields in good.items():
        assert planner.get(f"{path}what-if/?kind={kind}&sweep=on").status_code == 200
        made = planner.send_form(f"{path}variant/?kind={kind}", **fields).url.path
        assert "Ready to run" in words(planner.checked(made.removesuffix("what-if/"))), kind
    page = planner.send_form(f"{path}variant/?kind=shift", line="1", minutes=7, to="noon")
    assert "is not a clock time" in words(page)
    assert 'name="minutes" value="7"' in page.text
    page = planner.send_form(f"{path}variant/?kind=setting", key="kpi.late", value="-1")
    assert "greater than or equal to 0" in words(page)


def test_seconds_by_stop_are_typed_by_id_or_name():
    titles = {"1": "Teatr (towards Rynek)", "2": "Teatr (towards Most)", "a,b": "Rynek"}
    field = SecondsByStop(titles, "Running")
    assert field.clean('teatr (towards most) = 60, "a,b = -30"') == {"2": 60, "a,b": -30}
    assert field.clean("") == {}
    for text, said in {
        "Teatr = 5": '"1" for Teatr (towards Rynek), or "2"',
        "Rynk = 5": "Rynek",
        "Rynek": "Give each stop its seconds",
        "1 = soon": "is not a number",
        "1 = 5, 1 = 6": "given twice",
    }.items():
        with pytest.raises(ValidationError) as refusal:
            field.clean(text)
        assert said in refusal.value.message


def test_many_edits_of_times_are_folded_by_line_and_each_can_be_taken_back(
    service, planner, signed_in, shuttle
):
    api, page = planner.api, signed_in
    base = api.upload(shuttle.trip("U", "AB", at=EIGHT + 7200, line="2").files())
    edits = [{"kind": "retime", "line": "1", "running": {"B": 1}}] * 120
    edits += [{"kind": "retime", "line": "2", "minutes": each} for each in (2, 3)]
    variant = api.add(f"{base}/versions/1/variants", edits=[*edits, {"kind": "blocks"}])
    assert "122 changes to the times of lines 1 and 2" in variant["name"]
    too_many = {"edits": [{"kind": "blocks"}] * 101}
    assert api.post(f"{base}/versions/1/variants", json=too_many).status_code == 422

    path = f"/scenarios/{variant['id']}/"
    assert "With edits: 122 changes to the times" in words(planner.checked(path))
    assert "It goes on from 123 edits" in words(planner.get(f"{path}versions/1/design/"))
    page.goto(f"{service.url}{path}versions/1/what-if/")
    shown = page.locator(".edits li:visible")
    expect(shown).to_have_count(1)
    page.get_by_text("Line 2: 2 changes").click()
    shown.filter(has_text="2 minutes later").get_by_role("button", name="Take back").click()
    expect(shown).to_contain_text(["Line 2 leaves 3 minutes later", "fewest vehicles"])
    expect(shown).to_have_count(2)
    expect(page.locator("h1")).to_contain_text("121 changes")


def test_a_sweep_plots_the_kpi_at_each_value(planner, shuttle):
    path = planner.upload(shuttle.files()) + "versions/1/sweep/?kind=halting"
    fields = {"stop": "B", "line": "*", "change": "set", "replications": 3, "seed": 1}
    assert "neither a list" in words(planner.send_form(path, values="a few", **fields))
    sweep = planner.send_form(path, values="10 to 30 by 10", **fields).url.path
    page = planner.page_without(f"{sweep}?kpi=running_time", "Sweeping…")
    assert "Best of these: Halts at B take 10 s." in words(page)
    assert "not calibrated" in words(page)
    assert re.search(r"10 s.*better.*20 s.*no clear change.*30 s.*worse", words(page))
    [figure] = figures(page)
    [trace] = go.Figure(figure).data
    assert trace.x == (10, 20, 30)
    assert trace.y[2] - trace.y[1] == approx(trace.y[1] - trace.y[0], abs=0.01)  # the same draws


def test_variants_and_a_policy_are_compared_on_one_page(service, planner, signed_in, shuttle):
    api, page = planner.api, signed_in
    base = api.upload(shuttle.files(), "Winter")
    for seconds in (5, -8):
        api.add(f"{base}/versions/1/variants", edits=[{"kind": "halting", "value": seconds}])
    page.goto(f"{service.url}{base}/versions/1/what-if/")
    page.get_by_role("button", name="Set side by side").click()
    expect(page.locator("#several")).to_contain_text("Choose from 1 to 12")
    for name in ("Halts take 5 s longer", "Halts take 8 s less", "by the priority lists"):
        page.get_by_label(name).check()
    page.get_by_label("Simulated days").fill("3")
    page.get_by_role("button", name="Set side by side").click()
    page.wait_for_selector(".js-plotly-plot")
    expect(page.locator("h1")).to_contain_text("Best by mean delay: Halts take 8 s less.")
    [sweep] = api.read("/sweeps")["items"]
    assert sweep["answer"] == "Best by mean delay: Halts take 8 s less."
    assert {point["base_run"] for point in sweep["points"]} == {sweep["base_run"]}
    longer = [point["differences"]["trip_time"]["mean"] for point in sweep["points"]]
    assert longer == approx([-8, 5, 0], abs=3)  # the one halt on the way, stretched with its draws
    assert "Dispatching by" in words(planner.get(f"{page.url}?kpi=delay_mean&line=1"))
    page.locator("#variants").get_by_role("link", name="5 s longer").click()
    expect(page.locator("h1")).to_contain_text("The variant is worse.")


def test_a_variant_with_errors_does_not_stop_the_others(planner, shuttle):
    api = planner.api
    base = api.upload(shuttle.files())
    version = Scenario.objects.get(id=number_in(base)).newest
    with transaction.atomic():  # so that none is checked before the comparison starts
        named = [
            (stop, create_variant(version, planner.user, [Halting(stop=stop, value=-8)]))
            for stop in "YZB"
        ]
        made = start_variants(version, planner.user, named, (), RunOptions(deterministic=True))
    path = f"/sweeps/{made.id}"
    sweep = wait_for(lambda: not (found := api.read(path))["is_active"] and found)
    assert (sweep["answer"], sweep["stopped"]) == ("Best by mean delay: B.", "")
    assert "It has errors" in words(planner.get(f"{path}/"))


def test_lines_and_stops_of_one_side_show_as_on_the_command_line(planner, shuttle, tmp_path):
    other = straight_line(3000, A=100, C=1700, D=2500).table(
        "halting", HALTING, "*,*,normal,20,3,,"
    )
    other.trip("T0", "AC", step=120).trip("N", "CD", at=EIGHT + 900, step=80, line="2")
    api, plans = planner.api, {"base": shuttle, "other": other}
    base, variant = (api.upload(plan.files()) for plan in plans.values())
    made = api.add(f"{variant}/comparisons", base=number_in(base), replications=2)
    found = api.ended(path := f"/comparisons/{made['id']}")
    sides = (simcore.load_scenario(plan.write(tmp_path / name)) for name, plan in plans.items())
    summary = simcore.compare(*sides, replications=2, out=tmp_path).summary
    assert (found["answer"], found["service"]) == (summary["answer"], summary["service"])
    assert "It drops the stop B, and adds the stop D and line 2." in found["answer"]
    assert api.get(f"{path}/unmatched.csv").content == (tmp_path / "unmatched.csv").read_bytes()
    assert "It drops the stop B" in api.get(f"{path}/report.html").text
    for stored in (found["service"], {}):  # an earlier release stored none
        Comparison.objects.filter(id=made["id"]).update(stored_service=stored)
        assert re.search("Line 2 new.*D new.*B removed", words(planner.get(f"{path}/")))


def test_a_value_that_fails_does_not_stop_a_sweep(planner):
    api, plan = planner.api, full_ring()
    plan.texts["edits.toml"] = '[[edit]]\nkind = "vehicle"\nvehicle_type = "t"\nlength = 10'
    edit = {"kind": "setting", "key": "operation.gap"}
    body = {"edit": edit, "varied": "value", "values": [4, 24.557519, 3], "replications": 2}
    path = f"/sweeps/{api.add(api.upload(plan.files()) + '/sweeps', **body)['id']}"
    sweep = wait_for(lambda: not (found := api.read(path))["is_active"] and found)
    assert [point["status"] for point in sweep["points"]] == ["done", "done", "failed"]
    assert "Deadlock" in words(planner.get(f"{path}/"))


@pytest.mark.parametrize("cancelled", ["base_run", "variant_run"])
def test_cancelling_one_side_ends_the_comparison_and_the_other_side(planner, shuttle, cancelled):
    api = planner.api
    scenario = api.upload(shuttle.files())
    with new_tasks_held():
        made = api.add(f"{scenario}/comparisons", base=number_in(scenario), replications=1000)
        api.add(f"/runs/{made[cancelled]}/cancel")
    assert api.ended(f"/comparisons/{made['id']}")["status"] == "failed"
    for side in ("base_run", "variant_run"):
        assert api.ended(f"/runs/{made[side]}")["status"] == "cancelled"


def test_a_variants_name_follows_its_edits_also_after_an_export(planner, shuttle):
    api, halts = planner.api, {"kind": "halting", "value": 5}
    base = api.upload(shuttle.files(), "Winter")
    made = api.add(f"{base}/versions/1/variants", edits=[halts])
    variant = f"/scenarios/{made['id']}"
    api.add(f"{variant}/edits", edit={"kind": "shift", "line": "1", "minutes": 0})
    assert api.read(variant)["name"] == "Winter: Halts take 5 s longer; Line 1 runs 0 min later"
    page = planner.page_without(f"{variant}/versions/2/what-if/", "being checked")
    assert "edit 2 changes nothing (Line 1 runs 0 min later)" in words(page)
    planner.send_form(f"{variant}/versions/2/edits/1/remove/")
    assert api.read(variant)["name"] == "Winter: Line 1 runs 0 min later"

    again = planner.upload({"all.zip": api.get(f"{variant}/versions/3/export.zip").content}, "Mine")
    assert "Add to this variant" in words(planner.get(f"{again}versions/1/what-if/"))
    page = planner.send_form(f"{again}edits/?kind=shift", line="1", minutes=2)
    assert re.search("0 min later.*2 min later", words(page).partition("Its edits")[2])
    assert api.read(again[:-1])["name"] == "Mine"


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("Plan: 2030: A", "A", "", "Plan: 2030: no edits"),
        ("Winter: no edits", "", "B", "Winter: B"),
        ("Winter: A: B", "AB", "B", "Winter: B"),
        ("Winter: A", "AB", "B", "Winter: B"),
        ("Own name: B", "AB", "ABC", "Own name: B; C"),
        ("Winter: A; B (copy)", "AB", "B", "Winter: B (copy)"),
        ("Winter: A or not", "A", "", "Winter: A or not"),
        (name_for("Winter", ["A", "B" * 200]), ["A", "B" * 200], "A", "Winter: A"),
    ],
)
def test_only_the_part_of_a_name_that_states_edits_changes(name, old, new, expected):
    assert renamed(name, list(old), list(new)) == expected


def test_ticking_sweep_keeps_what_was_typed(service, planner, signed_in, shuttle):
    page, base = signed_in, planner.upload(shuttle.files())
    page.goto(f"{service.url}{base}versions/1/what-if/?kind=halting")
    page.get_by_label("Stop", exact=True).select_option("B")
    page.get_by_label("Amount").fill("7.5")
    for button in ("Start the sweep", "Make a variant", "Start the sweep"):
        page.get_by_label("Sweep over").click()
        page.get_by_role("button", name=button).wait_for()
        expect(page.locator(".htmx-settling")).to_have_count(0)
        expect(page.get_by_label("Stop", exact=True)).to_have_value("B")
        expect(page.get_by_label("Amount")).to_have_value("7.5")
    assert "csrf" not in page.url
    page.get_by_label("Amount").fill("2,5; 7,5")
    page.get_by_label("Replications").fill("1")
    page.get_by_role("button", name="Start the sweep").click()
    page.wait_for_url("**/sweeps/**")
    [sweep] = planner.api.read("/sweeps")["items"]
    assert (sweep["values"], sweep["edit"]["stop"]) == ([2.5, 7.5], "B")
