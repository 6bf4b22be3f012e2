"""Counts the frames of Kraków's maps as they are dragged, and of its replay at the peak hour.

    make benchmark-service

Run it on an otherwise idle machine. The browser paints without a graphics card.
"""

import statistics
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Page

from benchmarks.measuring import SHARED, conclude
from tests.browsing import chromium
from tests.service.installation import serve
from tests.service.visitor import Visitor

KRAKOW = (SHARED / "data/osm/krakow-2025.osm", SHARED / "data/gtfs/krakow-tram-2025.zip")
HEIDELBERG = (
    SHARED / "data/osm/heidelberg-with-roads.osm.pbf",
    SHARED / "data/gtfs/heidelberg-tram-2022.zip",
)
FRAMES = 600
SMOOTH, FULL = 55, 59  # frames/s, of the 60 that the browser offers
# The mouse swings 350 pixels to each side every two seconds, with one move to a frame.
_GAPS = """async ([frames, drags]) => {
    const map = RailMap.of(document.body);
    const { x, y, width, height } = map.ground.getBoundingClientRect();
    const mouse = (type, turn) => drags && map.ground.dispatchEvent(new MouseEvent(type, {
        bubbles: true,
        clientX: x + width / 2 + 350 * Math.sin(turn),
        clientY: y + height / 2 + 120 * Math.sin(2 * turn),
    }));
    const [times, places] = [[], new Set()];
    mouse("mousedown", 0);
    while (times.length <= frames) {
        times.push(await new Promise(requestAnimationFrame));
        mouse("mousemove", (times.length * Math.PI) / 60);
        places.add(map.view.left);
    }
    mouse("mouseup", 0);
    if (drags && places.size < 20) throw new Error("The map did not follow the mouse.");
    return times.slice(1).map((time, index) => time - times[index]);
}"""


class Frames(NamedTuple):
    rate: float
    slow: float  # ms within which 99 in 100 come
    script: float  # ms of processor time for each


def frames(page: Page, *, drags: bool) -> Frames:
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def in_scripts() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(each["value"] for each in metrics if each["name"] == "ScriptDuration")

    before = in_scripts()
    gaps = sorted(page.evaluate(_GAPS, [FRAMES, drags]))
    script = 1000 * (in_scripts() - before) / FRAMES
    session.detach()
    return Frames(1000 / statistics.mean(gaps), gaps[int(0.99 * len(gaps))], script)


def dragged(page: Page, address: str, zooms: int) -> Frames:
    page.goto(address)
    page.locator(".rail-map").scroll_into_view_if_needed()
    for _ in range(zooms):
        page.get_by_label("Zoom in").click()
    return frames(page, drags=True)


def replay(page: Page, run: str) -> tuple[str, Frames]:
    """It opens when most trips are under way."""
    page.goto(f"{run}replay/")
    vehicles = page.wait_for_selector(".count:has-text('running')").inner_text().split()[0]
    page.locator(".rail-map").scroll_into_view_if_needed()
    page.get_by_label("Speed").select_option("60")
    page.get_by_role("button", name="Play").click()
    return f"The replay at 60×, with {vehicles} trams", frames(page, drags=False)


def uploaded(visitor: Visitor, files: Iterable[Path]) -> str:
    return visitor.upload({file.name: file.read_bytes() for file in files})


@contextmanager
def signed_in(scratch: Path) -> Iterator[tuple[Visitor, Page]]:
    """On a new installation."""
    with serve(scratch / "data") as service, chromium() as browser:
        visitor, page = Visitor(service.url), browser.new_page(base_url=service.url)
        visitor.create_first_account(service.first_link)
        session = {"name": "sessionid", "value": visitor.cookies["sessionid"], "url": service.url}
        page.context.add_cookies([session])
        yield visitor, page


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, signed_in(Path(scratch)) as (visitor, page):
        krakow = uploaded(visitor, KRAKOW)
        rough = uploaded(visitor, (SHARED / "cases" / "krakow-rough").iterdir())
        maps = {
            "Kraków's scenario": krakow,
            "Kraków's dashboard": (run := visitor.run(krakow, replications=2)),
            "The preview of krakow-rough": f"{rough}versions/1/drawing/",
            "Heidelberg, with its streets": uploaded(visitor, HEIDELBERG),
        }
        drags = {
            f"{name}, {view}": dragged(page, address, zooms)
            for name, address in maps.items()
            for view, zooms in (("whole", 0), ("8 times closer", 3))
        }
        title, played = replay(page, run)

    print("| Map | Frames/s | 99 in 100 within (ms) | Script, a frame (ms) |\n|---|--:|--:|--:|")
    for name, (rate, slow, script) in (drags | {title: played}).items():
        print(f"| {name} | {rate:.0f} | {slow:.0f} | {script:.1f} |")
    print()
    conclude(
        {
            f"each map is dragged at {SMOOTH} frames/s": min(drags.values()).rate >= SMOOTH,
            "the replay keeps 60 frames/s": played.rate >= FULL,
        }
    )


if __name__ == "__main__":
    main()
