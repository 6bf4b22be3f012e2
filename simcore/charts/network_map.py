"""The network, with the track before each stop coloured by that stop's KPI."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.charts.figure import GREY, Json, figure, numbers, text
from simcore.charts.labels import Label
from simcore.model.scenario import Scenario

# From good to bad. Lightness falls as the hue turns, so the order shows in any colour vision.
_CLASS_COLOURS = ("#8ecbe6", "#5aa9c9", "#e9b949", "#e07b28", "#c2372c", "#8c1d55")
_DETAIL = 1.0  # m by which a drawn line may cut a corner

Estimate = tuple[float, float | None]  # a mean, and the half-width of its interval


class NetworkMap:
    def __init__(self, scenario: Scenario) -> None:
        self._track = _joined(_simplified(edge.xy) for edge in scenario.network.track.edges)
        self._names: dict[str, str] = {}
        self._points: dict[str, Floats] = {}
        self._approaches: dict[str, dict[str, Floats]] = {}
        for path in scenario.network.paths:
            calls = list(zip(path.pattern.stops, path.on_line(path.calls).tolist(), strict=True))
            for stop, position in calls:
                if stop not in self._names:
                    self._names[stop] = scenario.stop_name(stop)
                    self._points[stop], self._approaches[stop] = path.line.at(position), {}
            for (before, start), (stop, end) in pairwise(calls):
                if before not in self._approaches[stop]:
                    self._approaches[stop][before] = _simplified(
                        path.line.points_between(start, end)
                    )

    def coloured_by(self, label: Label, estimates: Mapping[str, Estimate]) -> Json:
        """The worst class is drawn last, so it shows where both directions share a street."""
        traces = [_lines(self._track, GREY, 1, opacity=0.5, showlegend=False)]
        bounds = _class_bounds([mean for mean, _ in estimates.values()])
        classes = list(pairwise(bounds))[:: -1 if label.more_is_better else 1]
        colours = np.linspace(0, len(_CLASS_COLOURS) - 1, len(classes)).round().astype(int)
        for (low, high), shade in zip(classes, colours, strict=True):
            stops = [
                stop
                for stop, (mean, _) in estimates.items()
                if low <= mean < high or mean == high == bounds[-1]
            ]
            name = (
                label.value(low) if low == high else f"{label.number(low)} to {label.value(high)}"
            )
            colour = _CLASS_COLOURS[shade]
            approaches = _joined(xy for stop in stops for xy in self._approaches[stop].values())
            traces.append(_lines(approaches, colour, 3.5, name=name, legendgroup=name))
            traces.append(self._markers(stops, label, estimates, colour) | {"legendgroup": name})
        hidden = {"visible": False}
        return figure(traces, xaxis=hidden, yaxis=hidden | {"scaleanchor": "x"}, dragmode="pan")

    def _markers(
        self, stops: list[str], label: Label, estimates: Mapping[str, Estimate], colour: str
    ) -> Json:
        x, y = np.array([self._points[stop] for stop in stops]).reshape(-1, 2).T
        return {
            "type": "scatter",
            "mode": "markers",
            "x": numbers(x, 1),
            "y": numbers(y, 1),
            "hovertext": [
                f"<b>{text(self._names[stop])}</b><br>{label.title}: "
                f"{label.value(estimates[stop][0])} {label.interval(estimates[stop][1])}"
                for stop in stops
            ],
            "hoverinfo": "text",
            "marker": {"color": colour, "size": 8, "line": {"color": "white", "width": 1}},
            "showlegend": False,
        }


def _class_bounds(values: list[float]) -> list[float]:
    """Round bounds for at most as many classes as there are colours."""
    low, high = min(values, default=0.0), max(values, default=0.0)
    if high - low < 1e-9:
        return [low, high]
    magnitude = 10 ** math.floor(math.log10((high - low) / len(_CLASS_COLOURS)))
    for step in (magnitude * factor for factor in (1, 2, 2.5, 5, 10, 20)):
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        if last - first <= len(_CLASS_COLOURS):
            break
    return [
        min(first * step, low),
        *(i * step for i in range(first + 1, last)),
        max(last * step, high),
    ]


def _simplified(points: Floats) -> Floats:
    line = shapely.simplify(shapely.linestrings(points), _DETAIL, preserve_topology=False)
    return shapely.get_coordinates(line)


def _joined(lines: Iterable[Floats]) -> Floats:
    """Many lines as one, with a break between them. Without any, the break alone keeps a legend."""
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(part for line in lines for part in (line, gap))])


def _lines(points: Floats, colour: str, width: float, **more: object) -> Json:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": numbers(points[:, 0], 1),
        "y": numbers(points[:, 1], 1),
        "line": {"color": colour, "width": width},
        "hoverinfo": "skip",
        **more,
    }
