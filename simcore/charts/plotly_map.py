"""A map as a Plotly figure, which is what a notebook's `chart` gives for every name."""

import textwrap
from collections.abc import Iterable

from simcore.charts.figure import Json, figure, text

_SYMBOLS = {"ring": "circle-open"}
_OF_THE_THEME = {"faint": "#7b8696", "link": "#2f7fc1"}
_TIP_LETTERS = 50  # to a line
_USUAL_SIZE, _USUAL_WIDTH = 8, 2  # pixels


def plotly_map(plan: Json) -> Json:
    """Plotly cannot move a line aside by pixels, so directions part only in a close view."""
    axes: list[Json] = [{"visible": False}, {"visible": False, "scaleanchor": "x"}]
    for axis, limits in zip(axes, zip(*plan.get("view", ()), strict=True), strict=False):
        axis["range"] = limits
    traces = [(_lines if "lines" in each else _points)(each) for each in plan["layers"]]
    return figure(traces, xaxis=axes[0], yaxis=axes[1], dragmode="pan")


def _lines(layer: Json) -> Json:
    """A break lies between lines. A first break keeps an empty layer in the legend."""
    points = [(None, None), *(point for line in layer["lines"] for point in (*line, (None, None)))]
    trace = _trace(layer, points) | {"mode": "lines", "hoverinfo": "skip"}
    if any(tips := layer.get("tips", ())):
        pairs = zip(layer["lines"], map(_hover, tips), strict=True)
        words = [each for line, tip in pairs for each in (*[tip] * len(line), "")]
        trace |= {"hoverinfo": "text", "hovertext": ["", *words]}
    return trace | {"line": {"color": _colour(layer), "width": layer.get("width", _USUAL_WIDTH)}}


def _points(layer: Json) -> Json:
    symbol = layer.get("symbol", "circle")
    rim = {"color": layer.get("rim", _colour(layer)), "width": layer.get("width", 1)}
    marker = {"color": _colour(layer), "size": layer.get("size", _USUAL_SIZE), "line": rim}
    return _trace(layer, layer["points"]) | {
        "mode": "markers",
        "marker": marker | {"symbol": _SYMBOLS.get(symbol, symbol)},
        "hoverinfo": "text",
        "hovertext": [_hover(tip) for tip in layer.get("tips", ())],
    }


def _colour(layer: Json) -> object:
    """A page's theme gives some colours by name."""
    colour = layer["colour"]
    return _OF_THE_THEME.get(colour, colour) if isinstance(colour, str) else colour


def _trace(layer: Json, points: Iterable[tuple[float | None, float | None]]) -> Json:
    points, name = list(points), layer.get("name", "")
    return {
        "type": "scatter",
        "x": [x for x, _ in points],
        "y": [y for _, y in points],
        "name": text(name),
        "showlegend": bool(name),
        "legendgroup": layer.get("group", name),
        "opacity": layer.get("opacity", 1),
        "visible": "legendonly" if layer.get("hidden") else True,
    }


def _hover(tip: str) -> str:
    first, *others = (
        "<br>".join(map(text, textwrap.wrap(line, _TIP_LETTERS))) for line in tip.split("\n")
    )
    return "<br>".join([f"<b>{first}</b>", *others]) if others else first
