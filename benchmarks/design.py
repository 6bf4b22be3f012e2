"""Times the check of edits on Kraków's Design page, and mends Boston's map there, all by mouse.

    make benchmark-service

Run it on an otherwise idle machine. A time runs from an edit's last click until it is drawn back.
"""

import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.boston import write_scenario
from benchmarks.maps import KRAKOW, signed_in, uploaded
from benchmarks.measuring import conclude
from tests.service.designing import Designer
from tests.service.visitor import Visitor

LIMIT = 2.0  # s
CHORD = (422950, 5545795), (422950, 5546500), (423060, 5546990)
MEDFORD = "East Somerville", "Gilman Square", "Magoun Square", "Ball Square", "Medford/Tufts"
CUT, ASSUMED = "are cut", "That track is assumed"  # what findings say of its map

_Point = tuple[float, float]


def timed_edits(designer: Designer) -> dict[str, float]:
    """Each is made on top of those before it."""

    def timed(tool: str, *places: str | _Point) -> float:
        designer.press(tool)
        points = [designer.stop(each) if isinstance(each, str) else each for each in places]
        for point in points:
            designer.checked()
            designer.look_at(point)
            started = time.perf_counter()
            designer.click(point)
        verdict = designer.checked()
        seconds = time.perf_counter() - started
        assert verdict.startswith("It can run"), (tool, verdict)
        return seconds

    return {
        "A chord of 1.2 km": timed("Draw track", *CHORD),
        "A stop on it": timed("Add a stop", (422950, 5546200)),
        "A line over it": timed("Add a line", "Muzeum Narodowe", "New stop 1", "Bronowice Małe"),
        "A stop removed": timed("Remove a stop", "Stefana Batorego"),
        "A traffic light": timed("Place a traffic light", (423300, 5546690)),
        "Works on one track": timed("Close a track for works", "Reymana", "Park Jordana"),
    }


def mend_boston(page: Page, visitor: Visitor, folder: Path) -> str:
    """Closes the gap from its finding and draws the extension. Gives what the page then says."""
    write_scenario(folder, is_published=True)
    path = uploaded(visitor, folder.iterdir())
    assert all(words in visitor.get(path).text for words in (CUT, ASSUMED))
    page.goto(path)
    page.locator("details").evaluate_all("(all) => all.forEach((each) => (each.open = true))")
    page.get_by_role("button", name="Close the gap").first.click()
    visitor.checked(path)
    designer = Designer(page, f"{path}versions/2/design/")
    designer.lay_track((329110, 4693006), (328900, 4693200), *map(designer.stop, MEDFORD))
    designer.lay_track((328500, 4693678), (328200, 4693700), designer.stop("Union Square"))
    designer.press("Save as a variant")
    page.wait_for_url("**/what-if/")
    return visitor.checked(page.url.partition("versions/")[0]).text


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, signed_in(Path(scratch)) as (visitor, page):
        seconds = timed_edits(Designer(page, f"{uploaded(visitor, KRAKOW)}versions/1/design/"))
        (folder := Path(scratch, "boston")).mkdir()
        said = mend_boston(page, visitor, folder)

    print("| Edit | Checked and drawn (s) |\n|---|--:|")
    for name, value in seconds.items():
        print(f"| {name} | {value:.1f} |")
    print()
    conclude(
        {
            f"each edit is drawn back within {LIMIT:g} s": max(seconds.values()) <= LIMIT,
            "Boston's 770 trips run whole": "770 trips" in said and CUT not in said,
            "Boston needs no assumed track": ASSUMED not in said,
        }
    )


if __name__ == "__main__":
    main()
