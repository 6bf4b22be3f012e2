"""The network, with the track before each stop coloured by that stop's KPI."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

from simcore.atlas.outline import Outline
from simcore.charts.figure import GREY, Json, text
from simcore.charts.labels import Label
from simcore.charts.lineside import on_map
from simcore.charts.plan_view import CLASS_COLOURS, OUTLINED, lines, markers, plan_view
from simcore.kpis.estimates import Estimate


def network_map(
    outline: Outline,
    label: Label,
    estimates: Mapping[str, Estimate],
    link: Callable[[str], str] | None = None,
) -> Json:
    """The worst class is drawn last, so it shows where both directions share a street."""
    traces = [lines(outline.track, GREY, 1, opacity=0.5, showlegend=False)]
    means = [mean for mean, _ in estimates.values()]
    bounds = _class_bounds(means, label.resolution)
    classes = list(pairwise([-math.inf, *bounds, math.inf]))
    classes = classes[::-1] if label.more_is_better else classes
    shades = np.linspace(0, len(CLASS_COLOURS) - 1, len(classes)).round().astype(int)
    for (low, high), shade in zip(classes, shades, strict=True):
        stops = {s: outline.stops[s] for s, (mean, _) in estimates.items() if low <= mean < high}
        name = _class_name(label, low, high) if bounds else label.value(max(means))
        colour = CLASS_COLOURS[shade]
        approaches = (
            line
            for stop in stops.values()
            for before, line in stop.approaches.items()
            if before in estimates or len(stop.approaches) == 1
        )
        hover = [
            f"<b>{text(stop.name)}</b><br>{label.title}: {label.estimate(estimates[key])}"
            for key, stop in stops.items()
        ]
        marker = {"color": colour, "size": 7, "line": OUTLINED}
        points = [stop.point for stop in stops.values()]
        links = {"customdata": [link(stop) for stop in stops]} if link else {}
        traces += [
            lines(approaches, colour, 3, name=name, legendgroup=name),
            markers(points, hover, marker, showlegend=False, legendgroup=name, **links),
        ]
    return plan_view([*traces, *on_map(outline.lineside)])


def _class_bounds(values: list[float], finest: float) -> list[float]:
    """Round bounds between the classes. The outer ones are open, so outliers flatten nothing."""
    low, high = np.quantile(values, [0.04, 0.96]).tolist()
    for step in (finest * factor * 10**power for power in range(12) for factor in (1, 2, 5)):
        bounds = [i * step for i in range(math.floor(low / step) + 1, math.ceil(high / step))[:9]]
        if len(bounds) < len(CLASS_COLOURS):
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
