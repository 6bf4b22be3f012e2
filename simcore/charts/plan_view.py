"""What all maps share."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from simcore.atlas.shapes import Line
from simcore.charts.figure import Json, figure, text
from simcore.findings import Finding
from simcore.inputs.drawing import Point

OUTLINED = {"color": "rgba(0,0,0,0.45)", "width": 1}
STOP_MARKER = {"color": "#fff", "size": 6, "line": {"color": "#39424e", "width": 1.2}}

_LABEL_ROOM = np.array([0.3, 0.05])  # across and up, as shares of the network's extent
_LABEL_STYLE = {"ax": 0, "ay": -28, "arrowwidth": 1, "bgcolor": "rgba(255,255,255,0.8)"}


def plan_view(traces: Sequence[Json], **layout: object) -> Json:
    hidden = {"visible": False}
    axes = {"xaxis": hidden, "yaxis": hidden | {"scaleanchor": "x"}}
    return figure(traces, 0, **axes, dragmode="pan", **layout)


def open_on(figure: Json, shapes: Sequence[Line], margin: float) -> None:
    """Sets the first view to these shapes. The margin is a share of their extent."""
    points = np.concatenate(shapes)
    around = margin * np.ptp(points, axis=0).max()
    ranges = np.column_stack([points.min(axis=0) - around, points.max(axis=0) + around])
    for name, limits in zip(("xaxis", "yaxis"), ranges.tolist(), strict=True):
        figure["layout"][name] = figure["layout"][name] | {"range": limits}


def on_the_stops(figure: Json, stops: Sequence[Point]) -> Json:
    """Sets the first view to the stops, since a map may hold track far from any that is used."""
    if len(set(stops)) > 1:
        open_on(figure, [list(stops)], 0.06)
    return figure


def spaced_labels(
    labels: Iterable[tuple[Point, str]], stops: Sequence[Point], most: int
) -> list[Json]:
    """Annotations for the first labels that do not cover each other on a map of these stops."""
    room = np.ptp(stops or [(0, 0)], axis=0).max() * _LABEL_ROOM
    named: list[Json] = []
    for (x, y), words in labels:
        is_clear = all((np.abs([x - each["x"], y - each["y"]]) > room).any() for each in named)
        if is_clear and len(named) < most:
            named.append({"x": x, "y": y, "text": text(words), **_LABEL_STYLE})
    return named


def lines(shapes: Iterable[Line], colour: str, width: float, **more: object) -> Json:
    """One trace, with a break between lines. A first break keeps an empty one in the legend."""
    gap = (None, None)
    x, y = zip(gap, *(point for shape in shapes for point in (*shape, gap)), strict=True)
    line = {"color": colour, "width": width}
    trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": line, "hoverinfo": "skip"}
    return trace | more


def strokes(shapes: Iterable[Line], colour: str, width: float, name: str) -> Json:
    """Lines as one layout shape, which a browser draws faster than a trace of many lines."""
    path = "".join("M" + "L".join(f"{x:.10g},{y:.10g}" for x, y in shape) for shape in shapes)
    line = {"color": colour, "width": width}
    shown = {"name": name, "showlegend": True, "layer": "below", "opacity": 1}
    return {"type": "path", "path": path, "line": line, **shown}


def finding_rings(findings: Iterable[Finding], colour: str, name: str) -> Iterator[Json]:
    """A trace of rings around the findings that have coordinates, if any do."""
    own = [
        ((finding.x, finding.y), "<br>".join(map(text, textwrap.wrap(finding.message, 50))))
        for finding in findings
        if finding.x is not None and finding.y is not None
    ]
    if own:
        marker = {"symbol": "circle-open", "size": 22, "color": colour, "line": {"width": 3}}
        points, labels = zip(*own, strict=True)
        yield markers(points, labels, marker, name=name)


def markers(points: Sequence[Point], labels: Sequence[str], marker: Json, **more: object) -> Json:
    """`labels` show on hover, and may hold tags."""
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [x for x, _ in points],
        "y": [y for _, y in points],
        "hovertext": list(labels),
        "hoverinfo": "text",
        "marker": marker,
        **more,
    }
