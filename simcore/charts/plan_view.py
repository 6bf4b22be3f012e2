"""What all maps share: the plain JSON that `static/map/map.js` describes and draws.

Its words are plain text, and need no escaping.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from simcore.atlas.outline import Outline
from simcore.atlas.shapes import Line
from simcore.charts.figure import GREY, Json
from simcore.findings import Finding
from simcore.inputs.drawing import Point

OUTLINE = "rgba(0,0,0,0.45)"

_NEARBY = 5000.0  # m
_LABEL_ROOM = np.array([0.3, 0.05])  # across and up, as shares of the network's extent


def plan_view(layers: Iterable[Json], stops: Iterable[tuple[str, str, Point]] = ()) -> Json:
    """`stops` are named and searched for, and come as id, name and point. Layers draw them."""
    return {"layers": list(layers), "stops": [(*point, stop, name) for stop, name, point in stops]}


def on_the_track(outline: Outline, layers: Iterable[Json]) -> Json:
    """A map of results. It opens on the stops, since there may be track far from any in use."""
    track = lines(outline.track, GREY, 1, opacity=0.6, isTrack=True)
    plan = plan_view([track, *layers], outline.named_stops)
    if len(set(points := outline.points)) > 1:
        open_on(plan, [points], 0.06)
    return plan


def open_near_the_stops(plan: Json, track: Sequence[Line]) -> None:
    """Leaves out of the first view any track far from all stops, such as another town's."""
    if not (stops := [stop[:2] for stop in plan["stops"]]):
        return
    low, high = np.min(stops, axis=0), np.max(stops, axis=0)
    reach = max(_NEARBY, (high - low).max())
    near = [line for line in track if (abs(np.clip(line[0], low, high) - line[0]) <= reach).all()]
    if 0 < len(near) < len(track):
        open_on(plan, [*near, stops], 0.05)


def open_on(plan: Json, shapes: Sequence[Line], margin: float) -> None:
    """Sets the first view to these shapes. The margin is a share of their extent."""
    points = np.concatenate(shapes)
    around = margin * np.ptp(points, axis=0).max()
    plan["view"] = [(points.min(axis=0) - around).tolist(), (points.max(axis=0) + around).tolist()]


def name_on_paper(plan: Json, labels: Iterable[tuple[Point, str]], most: int) -> None:
    """Keeps the first labels that do not cover each other, for where nobody can hover."""
    room = np.ptp([stop[:2] for stop in plan["stops"]] or [(0, 0)], axis=0).max() * _LABEL_ROOM
    named: dict[Point, str] = {}
    for point, words in labels:
        if len(named) < most and all((abs(np.subtract(point, p)) > room).any() for p in named):
            named[point] = words
    plan["onPaper"] = {"points": list(named), "labels": list(named.values())}


def lines(shapes: Iterable[Line], colour: str, width: float, **more: object) -> Json:
    return {"lines": list(shapes), "colour": colour, "width": width, **more}


def markers(
    points: Iterable[Point],
    tips: Iterable[str],
    colour: str,
    size: float | Sequence[float],
    **more: object,
) -> Json:
    layer = {"points": list(points), "tips": list(tips), "colour": colour, "size": size}
    return layer | {"rim": OUTLINE} | more


def stop_markers(points: Iterable[Point], tips: Iterable[str], size: float = 6) -> Json:
    return markers(points, tips, "#ffffff", size, rim="#39424e", name="Stop")


def aside(driving_side: str) -> int:
    """A layer's `aside`, which keeps both directions apart at any scale."""
    return 1 if driving_side == "right" else -1


def parted(plan: Json, pixels: int) -> Json:
    """For a picture that cannot move lines aside, and is about so many pixels across."""
    scale = np.ptp(plan["view"], axis=0).max() / pixels if "view" in plan else 0.0

    def moved(line: Line, metres: float) -> Line:
        steps = np.gradient(np.array(line), axis=0)
        right = steps[:, ::-1] * [1, -1] / np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
        return [(x, y) for x, y in (line + right * metres).round(1).tolist()]

    def layer(own: Json) -> Json:
        if not (own.get("aside") and "lines" in own):
            return own
        metres = own["aside"] * own["width"] / 2 * scale
        return own | {"lines": [moved(line, metres) for line in own["lines"]], "aside": 0}

    return plan | {"layers": [layer(each) for each in plan["layers"]]}


def beside_the_track(outline: Outline, stops: Iterable[str]) -> Json:
    """What puts the markers of these stops on their direction's side."""
    headings = [heading(*outline.stops[stop].approaches.values()) for stop in stops]
    return {"aside": aside(outline.driving_side), "headings": headings}


def heading(*ways: Line) -> Point:
    """The mean direction in which these ways end. It is nil where they come from both sides."""
    steps = [(way[-1][0] - way[-2][0], way[-1][1] - way[-2][1]) for way in ways]
    units = [(x / length, y / length) for x, y in steps if (length := math.hypot(x, y))]
    east, north = (round(sum(u[axis] for u in units) / (len(units) or 1), 1) for axis in (0, 1))
    return east, north


def finding_rings(findings: Iterable[Finding], colour: str, name: str) -> Iterator[Json]:
    """A layer of rings around the findings that have coordinates, if any do."""
    own = [((f.x, f.y), f.message) for f in findings if f.x is not None and f.y is not None]
    if own:
        points, tips = zip(*own, strict=True)
        yield markers(points, tips, colour, 22, symbol="ring", width=3, name=name)
