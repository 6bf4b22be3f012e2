"""A scenario's tabs, the step that follows from each state, and a result on paper."""

import html
import re

from playwright.sync_api import expect

from railcast.scenarios.models import Right, Scenario
from railcast.studies.models import Study
from tests.maps import Feed, Map
from tests.service.holding import new_tasks_held
from tests.service.observing import line, record, upload_observed
from tests.service.visitor import number_in, words


def step_on(visitor, path):
    """Its title and where it leads. A button that starts the run leads nowhere."""
    found = re.search(r'id="next-step"([^>]*)>Next: ([^<]+)<', visitor.get(path).text)
    link = found and re.search(r'href="([^"]+)"', found[1])
    return found and (found[2], link and html.unescape(link[1]))


def links_of(page, kind):
    bar = re.search(rf'<nav class="{kind}".*?</nav>', page.text, re.S)[0]
    found = re.findall(r'href="([^"]+)"[^>]*>([^<]+)<', bar)
    return {title: html.unescape(link) for link, title in found}


def test_five_tabs_lead_to_every_page_of_a_scenario(planner, shuttle):
    tabs = links_of(planner.get(planner.upload(shuttle.files())), "tabs")
    pages = {tab: links_of(planner.get(link), "pages") for tab, link in tabs.items()}
    assert {tab: [*own] for tab, own in pages.items()} == {
        "Run": ["Model and runs", "Drawing", "Settings"],
        "Check against reality": ["Observed", "Calibration"],
        "Try an idea": ["What if", "Design", "Co-simulation"],
        "Improve": ["Bottlenecks and headroom", "A better timetable", "Running times and layovers"],
        "Manage": ["History", "Share and manage"],
    }
    for title, link in (each for own in pages.values() for each in own.items()):
        assert f'aria-current="page">{title}<' in planner.get(link).text


def test_five_tabs_lead_to_every_page_of_a_run_and_keep_its_filters(planner, shuttle):
    run = planner.run(planner.upload(shuttle.files()))
    query = "?line=1&start=8%3A10"
    tabs = links_of(planner.get(run + query), "tabs")
    assert tabs == {
        "How well does it run?": run + query,
        "Where is time lost?": f"{run}lost-time/{query}",
        "What happened?": f"{run}time-distance/{query}",
        "Can I trust it?": f"{run}against-observed/{query}",
        "Save and share": f"{run}downloads/{query}",
    }
    for tab, titles in {
        "How well does it run?": ["Network", "Line", "Stop"],
        "What happened?": ["Time–distance", "Trip", "Replay"],
    }.items():
        pages = links_of(planner.get(tabs[tab]), "pages")
        assert [*pages] == titles
        for title, link in pages.items():
            page = planner.get(link).text
            assert link.endswith(query)
            assert f'aria-current="true">{tab}<' in page
            assert f'aria-current="page">{title}<' in page
            assert f"<title>{title} · Test" in page
    assert 'class="pages"' not in planner.get(tabs["Where is time lost?"]).text
    assert 'aria-current="page">Roads<' in planner.get(f"{run}roads/").text  # though it has none


def test_errors_come_before_all_else(planner, shuttle):
    scenario = planner.upload(shuttle.trip("Lost", "AZ").files())
    assert step_on(planner, scenario) == ("Mend the errors", f"{scenario}versions/1/#findings")


def test_the_steps_lead_from_a_run_through_an_idea_and_the_studies_to_a_report(
    planner, new_user, shuttle
):
    scenario = planner.upload(shuttle.files())
    assert step_on(planner, scenario) == ("Run it", None)
    run = planner.run(scenario)
    idea = "Try an idea", f"{scenario}versions/1/design/"
    assert step_on(planner, scenario) == step_on(planner, run) == idea
    Scenario.objects.filter(id=number_in(scenario)).update(open_to=Right.VIEW)
    assert step_on(new_user(), scenario) == ("Read the answer", run)

    fields = {"line": "1", "minutes": 5}
    made = planner.send_form(f"{scenario}versions/1/variant/?kind=frequency", **fields).url.path
    variant = planner.checked(made.removesuffix("what-if/")).url.path
    assert step_on(planner, variant) == ("Set it against its base", f"{made}#compare")
    version = Scenario.objects.get(id=number_in(scenario)).newest
    started = planner.send_form(f"{variant}compare/", base=version.id, replications=3, seed=1)
    comparison = planner.page_without(started.url.path, "Comparing…").url.path
    assert step_on(planner, variant) == ("Read the comparison", comparison)
    bottlenecks = "Find the bottlenecks", f"{scenario}capacity/"
    assert step_on(planner, scenario) == step_on(planner, comparison) == bottlenecks

    def study(kind, status):
        """Only its state counts here, so no worker carries it out."""
        own = {"version": version, "author": planner.user, "options": {}, "steps": 1}
        return Study.objects.create(kind=kind, status=status, answer=f"Of {kind}.", **own)

    study("capacity", "failed")
    assert step_on(planner, scenario) == bottlenecks
    study("capacity", "done")
    assert step_on(planner, scenario) == ("Search for better times", f"{scenario}optimisation/")
    report = study("optimisation", "done").get_absolute_url()
    assert step_on(planner, scenario) == ("Read and print the report", report)
    assert re.search(r"Idea.*Of capacity\..*Of optimisation\.", words(planner.get(scenario)))


def test_with_observed_days_a_run_is_checked_and_the_model_calibrated(planner):
    scenario = planner.upload(line().files())
    observed = upload_observed(planner.api, scenario.rstrip("/"), record())["id"]
    assert step_on(planner, f"/observed/{observed}/") == ("Run it", f"{scenario}versions/1/#run")
    run = planner.run(scenario)
    beside = "Check against the records", f"{run}against-observed/"
    assert step_on(planner, run) == step_on(planner, f"/observed/{observed}/") == beside
    calibrate = "Calibrate the model", f"{scenario}calibration/?observed={observed}"
    assert step_on(planner, beside[1]) == step_on(planner, scenario) == calibrate


def test_a_printed_run_has_no_controls_and_says_what_it_rests_on(signed_in, planner, service):
    feed = Feed(A=100, B=900, C=1700)
    for number in range(6):
        feed.trip(f"T{number}", "ABC", at=8 * 3600 + 1200 * number)
    files = {"city.osm": Map().way(0, 2000).xml(), "feed.zip": feed.zip()}
    files["scenario.toml"] = b'[timetable]\ndate = 2025-01-07\nfrom = "08:00"\nto = "09:00"\n'
    page = signed_in
    page.goto(service.url + planner.upload(files, "Winter"))
    page.get_by_role("button", name="Next: Run it").click()
    page.locator(".rail-map").wait_for()
    expect(page.locator(".print-only:visible")).to_have_count(0)
    page.evaluate("() => { window.print = () => dispatchEvent(new Event('beforeprint')); }")
    page.get_by_role("button", name="Print").click()
    page.emulate_media(media="print")
    expect(page.locator(":is(nav, button, input, #next-step):visible")).to_have_count(0)
    expect(page.locator("canvas.on-paper")).to_be_visible()
    printed = page.inner_text("body")
    assert printed.partition("Run · ")[2].startswith("Winter, version 1")
    assert "Tuesday 7 January 2025. Only the trips that start from 08:00 until 09:00" in printed
    assert "What was assumed" in printed


def test_the_base_of_a_comparison_does_not_displace_an_answer(planner, shuttle):
    api, path = planner.api, planner.upload(shuttle.files())
    planner.run(path)
    edits = [{"kind": "halting", "value": 5}]
    variant = api.add(f"{path}versions/1/variants", edits=edits)["id"]
    planner.checked(f"/scenarios/{variant}/")
    with new_tasks_held():
        made = api.add(f"/scenarios/{variant}/comparisons", base=number_in(path), replications=2)
        beside_comparison = step_on(planner, path)[0]
        run = planner.start_run(path, replications=2)
        assert (beside_comparison, step_on(planner, path)) == (
            "Find the bottlenecks",
            ("Follow the run", run),
        )
    planner.ended(run)
    api.ended(f"/comparisons/{made['id']}")
