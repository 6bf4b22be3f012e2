"""Signals, traffic lights, depots and disruptions as a layer of a map or of a diagram."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from simcore.atlas.lineside import DEPOT, LIGHT, SIGNAL, Landmark, Lineside, Reach
from simcore.charts.figure import Json, text, translucent
from simcore.charts.plan_view import lines, markers
from simcore.findings import counted
from simcore.inputs.tables.disruptions import BREAKDOWN, CLOSURE, RESTRICTION
from simcore.kpis.directions import Direction

DISRUPTION_COLOURS = {CLOSURE: "#d3271b", RESTRICTION: "#d99a00", BREAKDOWN: "#a04fd1"}

_EQUIPMENT_COLOUR = "#5d6b7d"
_TITLES = {SIGNAL: "Signal", LIGHT: "Traffic light", DEPOT: "Depot"}
_SYMBOLS = {
    SIGNAL: "diamond",
    LIGHT: "hexagon",
    DEPOT: "square",
    CLOSURE: "x",
    RESTRICTION: "triangle-down",
    BREAKDOWN: "star",
}
_HALO = "#ffffff"
_MOST_SHOWN = 40  # of one kind; more would hide the map, so they wait for a click on the legend


def on_map(lineside: Lineside) -> Iterator[Json]:
    """The map's layers. A disruption also gets a marker, as its track may be under a pixel."""
    for kind, title in _TITLES.items():
        if own := [each for each in lineside.landmarks if each.kind == kind]:
            points, tips = [each.point for each in own], [_label(each) for each in own]
            look = {"symbol": _SYMBOLS[kind], "rim": _HALO, "hidden": len(own) > _MOST_SHOWN}
            yield markers(points, tips, _EQUIPMENT_COLOUR, 11, name=title, **look)
    for number, each in enumerate(lineside.disruptions):
        colour, group = DISRUPTION_COLOURS[each.kind], f"disruption {number}"
        yield lines(each.lines, colour, 9, opacity=0.45, group=group)
        look = {"symbol": _SYMBOLS[each.kind], "rim": _HALO, "group": group}
        yield markers([each.point], [each.title], colour, 15, name=each.title, **look)


def disruption_boxes(lineside: Lineside, direction: Direction) -> Iterator[Json]:
    """For a time-distance diagram: each disruption's stretch and time."""
    for each in lineside.disruptions:
        if stretches := _kilometres(each.reaches, direction):
            colour, times = DISRUPTION_COLOURS[each.kind], [each.start, each.end]
            yield {
                "type": "scatter",
                "mode": "lines",
                "name": each.title,
                "x": [*times, *times[::-1], each.start, None] * len(stretches),
                "y": [km for a, b in stretches for km in (a, a, b, b, a, None)],
                "fill": "toself",
                "fillcolor": translucent(colour, 0.2),
                "line": {"color": colour, "width": 1},
                "hoverinfo": "skip",
            }


def signal_lines(lineside: Lineside, direction: Direction, times: list[float]) -> Iterator[Json]:
    """For a time-distance diagram: a line through these times at each signal and light."""
    for kind, dash in ((SIGNAL, "dash"), (LIGHT, "dashdot")):
        own = [
            (text(_label(each)), km)
            for each in lineside.landmarks
            if each.kind == kind
            for km, _ in _kilometres(each.reaches, direction)
        ]
        if own:
            yield {
                "type": "scatter",
                "mode": "lines",
                "name": _TITLES[kind],
                "x": [*times, None] * len(own),
                "y": [value for _, km in own for value in (*[km] * len(times), None)],
                "hovertext": [label for label, _ in own for _ in range(len(times) + 1)],
                "hoverinfo": "text",
                "line": {"color": _EQUIPMENT_COLOUR, "width": 1.6, "dash": dash},
            }


def _label(landmark: Landmark) -> str:
    name, room = f"{_TITLES[landmark.kind]} {landmark.name}".strip(), landmark.capacity
    return name if room is None else f"{name}\nRoom for {counted(room, 'vehicle')}"


def _kilometres(reaches: Sequence[Reach], direction: Direction) -> list[tuple[float, float]]:
    """The stretches as km along the direction. Those that meet at a stop become one."""
    by_interval = {(before, stop): (start, end) for before, stop, start, end in reaches}
    found: list[tuple[float, float]] = []
    for interval, metres in zip(pairwise(direction.stops), direction.metres.tolist(), strict=False):
        if interval in by_interval:
            start, end = (round((metres + each) / 1000, 3) for each in by_interval[interval])
            if found and start - found[-1][1] < 0.002:
                start = found.pop()[0]
            found.append((start, end))
    return found
