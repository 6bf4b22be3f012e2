"""A figure as a Plotly object. This does in Python what `dressed` in figures.js does on a page."""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from simcore.charts.figure import Json, text
from simcore.charts.plotly_map import plotly_map

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MIDNIGHT = datetime(2000, 1, 2)
_USUAL_HEIGHT, _MAP_HEIGHT, _TITLE_HEIGHT = 420, 600, 110  # pixels


def plotly_figure(source: Json, title: str, subtitle: str) -> "Figure":
    """Converts and titles a figure. It is on white, unless the user chose another template."""
    from plotly.graph_objects import Figure  # slow to import, and only notebooks need it
    from plotly.io import templates

    source = plotly_map(source) if (is_map := "layers" in source) else source
    data, layout = [dict(trace) for trace in source["data"]], dict(source["layout"])
    for trace in data:
        if "meta" in trace:
            trace["text"] = _visit_labels(trace["y"], **trace.pop("meta"))
    if layout["xaxis"].get("type") == "date":
        layout["xaxis"] = layout["xaxis"] | {"range": _clock(layout["xaxis"]["range"])}
        data = [trace | {"x": _clock(trace["x"])} for trace in data]
    height = layout.get("height", _MAP_HEIGHT if is_map else _USUAL_HEIGHT) + _TITLE_HEIGHT
    heading = {"text": text(title), "subtitle": {"text": text(subtitle)}}
    layout |= {
        "title": heading | {"x": 0.01, "y": 1 - 28 / height},
        "height": height,
        "template": "plotly_white" if templates.default == "plotly" else templates.default,
        "margin": layout["margin"] | {"t": _TITLE_HEIGHT + 10},
        "hovermode": "closest",
        "meta": None,
    }
    return Figure(data, layout)


def _clock(times: list[float | None]) -> list[str | None]:
    """Seconds after midnight as text, which is safe from time zones."""
    return [
        None if seconds is None else (_MIDNIGHT + timedelta(seconds=int(seconds))).isoformat()
        for seconds in times
    ]


def _visit_labels(
    places: list[float | None],
    trips: list[tuple[str, int]],
    stops: list[tuple[float, str]],
    delays: list[float | None] | None = None,
) -> list[str]:
    """The hover text of each point of a time-distance diagram."""
    stop_at: dict[float | None, str] = dict(stops)
    trip_of_point = [name for name, points in trips for _ in range(points)]
    return [
        f"<b>Trip {trip}</b><br>{stop_at.get(place, '')}"
        + ("" if delay is None else f"<br>Delay {delay} s".replace("-", "−"))
        for place, trip, delay in zip(
            places, trip_of_point, delays or [None] * len(places), strict=True
        )
    ]
