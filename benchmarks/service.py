"""Times Kraków in a browser: from upload to dashboard, each view, and from an edit to its verdict.

    make benchmark-service

Run it on an otherwise idle machine. The browser shares its cores with the service.
"""

import re
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.measuring import conclude, empty_cache
from tests.browsing import chromium
from tests.service.installation import serve
from tests.service.visitor import Visitor

KRAKOW = Path(__file__).resolve().parents[2] / "shared" / "cases" / "krakow"
REPLICATIONS, COMPARED_REPLICATIONS = 30, 20
REPEATS = 5
VIEWS = {
    "Network": "",
    "Network, coloured by another KPI": "?kpi=prdm",
    "Network, morning peak": "?start=7:0{later}&end=9:00",
    "Network, another punctuality window": "?late=60.{n:03}",
    "Network, 05:00 to 23:00": "?start=5:0{later}&end=23:00",
    "Lost time": "lost-time/",
    "Lost time, morning peak": "lost-time/?start=7:1{later}&end=9:00",
    "Line 52": "line/?line=52&late=90.{n:03}",
    "The busiest stop": "stop/?late=90.{n:03}",
    "Time-distance diagram": "time-distance/?line=52",
    "Trip": "trip/?line=52",
    "Replay": "replay/",
}


def unseen(view: str, number: int) -> str:
    """The view with filters that differ for each number below 600, so that no cache has them."""
    return view.format(n=number, later=f"{number // 60}:{number % 60:02}")


def upload_to_dashboard(page: Page, url: str) -> tuple[float, str]:
    """The time, and the address of the scenario."""
    page.goto(f"{url}/scenarios/new/")
    page.set_input_files("[name=files]", sorted(KRAKOW.iterdir()))
    started = time.perf_counter()
    page.get_by_role("button", name="Upload and check").click()
    page.get_by_label("Replications", exact=True).fill(str(REPLICATIONS))
    scenario = re.match(r".*/scenarios/\d+/", page.url)[0]
    page.get_by_role("button", name="Start the run").click()
    page.wait_for_selector(".results .rail-map")
    return time.perf_counter() - started, scenario


def edit_to_verdict(page: Page, scenario: str, line: str) -> float:
    """Another frequency changes the trips, so every stage after the track is built again."""
    page.goto(f"{scenario}versions/1/what-if/?kind=frequency")
    edit, comparing = page.locator("#edit"), page.locator("form:has([name=base])")
    edit.locator("[name=line]").select_option(line)
    edit.locator("[name=minutes]").fill("4")
    started = time.perf_counter()
    edit.get_by_role("button", name="Make a variant").click()
    page.wait_for_selector("#edits")
    comparing.locator("[name=replications]").fill(str(COMPARED_REPLICATIONS))
    comparing.locator("[name=seed]").fill("2")  # not the seed of the dashboards' run
    comparing.get_by_role("button", name="Compare").click()
    page.wait_for_url("**/comparisons/*/")
    page.wait_for_selector("[data-trust]")
    seconds = time.perf_counter() - started
    print(f"Line {line} every 4 min: {page.locator('h1').first.inner_text()}", flush=True)
    return seconds


def answer_time(visitor: Visitor, address: str) -> float:
    started = time.perf_counter()
    visitor.get(address).raise_for_status()
    return time.perf_counter() - started


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        empty_cache(),
        serve(Path(scratch, "data")) as service,
        chromium() as browser,
    ):
        visitor, page = Visitor(service.url), browser.new_page()
        visitor.create_first_account(service.first_link)
        session = {"name": "sessionid", "value": visitor.cookies["sessionid"], "url": service.url}
        page.context.add_cookies([session])
        page.set_default_timeout(600_000)
        whole, scenario = upload_to_dashboard(page, service.url)
        run = page.url
        page.goto("about:blank")
        times = {
            name: [answer_time(visitor, run + unseen(view, n)) for n in range(REPEATS)]
            for name, view in VIEWS.items()
        }
        first, second = (edit_to_verdict(page, scenario, line) for line in ("52", "50"))

    print(
        f"\nFrom an edit to its verdict, with {COMPARED_REPLICATIONS} replications: {first:.1f} s"
    )
    print(f"The same for another edit, once the base has run with these options: {second:.1f} s")
    print(f"From upload to dashboard, with {REPLICATIONS} replications: {whole:.1f} s\n")
    print(f"| View | Median of {REPEATS} (s) | Slowest (s) |\n|---|--:|--:|")
    for name, seconds in times.items():
        print(f"| {name} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |")
    print()
    targets = {
        "from upload to dashboard in under 90 s": whole < 90,
        "each view in under 1 s": max(map(max, times.values())) < 1,
        "from an edit to its verdict in under 15 s": max(first, second) < 15,
    }
    conclude(targets)


if __name__ == "__main__":
    main()
