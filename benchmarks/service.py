"""Takes Kraków from upload to dashboard on a new installation, in a browser, and times each view.

    make benchmark-service

Run it on an otherwise idle machine. The browser shares its cores with the service.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page

from tests.browsing import chromium
from tests.service.installation import serve
from tests.service.visitor import Visitor

KRAKOW = Path(__file__).resolve().parents[2] / "shared" / "cases" / "krakow"
REPLICATIONS = 30
REPEATS = 5
# Each repeat fills in {n} anew, so that no filtered view comes from a cache.
VIEWS = {
    "Network": "",
    "Network, coloured by another KPI": "?kpi=prdm",
    "Network, morning peak": "?start=7:0{n}&end=9:00",
    "Network, another punctuality window": "?late=6{n}",
    "Network, 05:00 to 23:00": "?start=5:0{n}&end=23:00",
    "Lost time": "lost-time/",
    "Lost time, morning peak": "lost-time/?start=7:1{n}&end=9:00",
    "Line 52": "line/?line=52&late=9{n}",
    "The busiest stop": "stop/?late=9{n}",
    "Time-distance diagram": "time-distance/?line=52",
    "Trip": "trip/?line=52",
    "Replay": "replay/",
}
_FRAME_GAPS = """async () => {
    const times = [];
    while (times.length < 600) times.push(await new Promise(requestAnimationFrame));
    return times.slice(1).map((time, index) => time - times[index]);
}"""


def upload_to_dashboard(page: Page, url: str) -> float:
    page.goto(f"{url}/scenarios/new/")
    page.set_input_files("[name=files]", sorted(KRAKOW.iterdir()))
    started = time.perf_counter()
    page.get_by_role("button", name="Upload and check").click()
    page.get_by_label("Replications", exact=True).fill(str(REPLICATIONS))
    page.get_by_role("button", name="Start the run").click()
    page.wait_for_selector(".results .rail-map")
    return time.perf_counter() - started


def answer_time(visitor: Visitor, address: str) -> float:
    started = time.perf_counter()
    visitor.get(address).raise_for_status()
    return time.perf_counter() - started


def replay(page: Page, run: str) -> tuple[str, list[float]]:
    page.goto(f"{run}replay/")
    vehicles = page.wait_for_selector(".count:has-text('running')").text_content()
    page.get_by_label("Speed").select_option("60")
    page.get_by_role("button", name="Play").click()
    return vehicles, sorted(page.evaluate(_FRAME_GAPS))


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        serve(Path(scratch, "data")) as service,
        chromium() as browser,
    ):
        visitor, page = Visitor(service.url), browser.new_page()
        visitor.create_first_account(service.first_link)
        session = {"name": "sessionid", "value": visitor.cookies["sessionid"], "url": service.url}
        page.context.add_cookies([session])
        page.set_default_timeout(600_000)
        whole = upload_to_dashboard(page, service.url)
        run = page.url
        page.goto("about:blank")
        times = {
            name: [answer_time(visitor, run + view.format(n=n)) for n in range(REPEATS)]
            for name, view in VIEWS.items()
        }
        vehicles, gaps = replay(page, run)

    print(f"From upload to dashboard, with {REPLICATIONS} replications: {whole:.1f} s\n")
    print(f"| View | Median of {REPEATS} (s) | Slowest (s) |\n|---|--:|--:|")
    for name, seconds in times.items():
        print(f"| {name} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |")
    rate, slow = 1000 / statistics.mean(gaps), gaps[int(0.99 * len(gaps))]
    print(f"\nReplay at 60×, {vehicles} {rate:.0f} frames/s, 99 in 100 within {slow:.0f} ms.\n")
    targets = {
        "from upload to dashboard in under 90 s": whole < 90,
        "each view in under 1 s": max(map(max, times.values())) < 1,
        "a replay of at least 30 frames/s": rate >= 30,
    }
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {target}")
    sys.exit(0 if all(targets.values()) else 1)


if __name__ == "__main__":
    main()
