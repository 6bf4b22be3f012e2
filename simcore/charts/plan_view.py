"""What all maps share."""

from collections.abc import Iterable, Sequence

from simcore.atlas.shapes import Line
from simcore.charts.figure import Json, figure
from simcore.inputs.drawing import Point

# From good to bad. Lightness falls as the hue turns, so the order shows in any colour vision.
CLASS_COLOURS = ("#8ecbe6", "#5aa9c9", "#e9b949", "#e07b28", "#c2372c", "#8c1d55")
OUTLINED = {"color": "rgba(0,0,0,0.45)", "width": 1}
STOP_MARKER = {"color": "#fff", "size": 6, "line": {"color": "#39424e", "width": 1.2}}


def plan_view(traces: Sequence[Json], **layout: object) -> Json:
    hidden = {"visible": False}
    axes = {"xaxis": hidden, "yaxis": hidden | {"scaleanchor": "x"}}
    return figure(traces, 0, **axes, dragmode="pan", **layout)


def lines(shapes: Iterable[Line], colour: str, width: float, **more: object) -> Json:
    """One trace, with a break between lines. A first break keeps an empty one in the legend."""
    gap = (None, None)
    x, y = zip(gap, *(point for shape in shapes for point in (*shape, gap)), strict=True)
    line = {"color": colour, "width": width}
    trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": line, "hoverinfo": "skip"}
    return trace | more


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
