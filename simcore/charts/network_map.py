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
        means = [mean for mean, _ in estimates.values()]
        bounds = _class_bounds(means, label.resolution)
        classes = list(pairwise([-math.inf, *bounds, math.inf]))
        classes = classes[::-1] if label.more_is_better else classes
        colours = np.linspace(0, len(_CLASS_COLOURS) - 1, len(classes)).round().astype(int)
        for (low, high), shade in zip(classes, colours, strict=True):
            stops = [stop for stop, (mean, _) in estimates.items() if low <= mean < high]
            name = _class_name(label, low, high) if bounds else label.value(max(means))
            colour = _CLASS_COLOURS[shade]
            approaches = _joined(xy for stop in stops for xy in self._approaches[stop].values())
            traces.append(_lines(approaches, colour, 3, name=name, legendgroup=name))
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
            "marker": {
                "color": colour,
                "size": 7,
                "line": {"color": "rgba(0,0,0,0.45)", "width": 1},
            },
            "showlegend": False,
        }


def _class_bounds(values: list[float], finest: float) -> list[float]:
    """Round bounds between the classes. The outer ones are open, so outliers flatten nothing."""
    low, high = np.quantile(values, [0.04, 0.96]).tolist()
    for step in (finest * factor * 10**power for power in range(12) for factor in (1, 2, 5)):
        bounds = [i * step for i in range(math.floor(low / step) + 1, math.ceil(high / step))[:9]]
        if len(bounds) < len(_CLASS_COLOURS):
            break
    spread = max(values) - min(values)
    return bounds or (
        [round((max(values) - spread / 2) / finest) * finest] if spread > finest else []
    )


def _class_name(label: Label, low: float, high: float) -> str:
    if low == -math.inf:
        return f"under {label.value(high)}"
    if high == math.inf:
        return f"{label.value(low)} or more"
    return f"{label.number(low)} to {label.value(high)}"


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
