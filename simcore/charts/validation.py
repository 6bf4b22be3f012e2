"""Where a model's running times are wrong, and how one interval's are spread."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.atlas.outline import Outline
from simcore.atlas.shapes import Line
from simcore.charts.figure import GREY, OBSERVED, SIMULATED, Json, axis, figure
from simcore.charts.plan_view import aside, heading, lines, markers, on_the_track

_BOUNDS = (-math.inf, -0.1, -0.03, 0.03, 0.1, math.inf)
_CLASSES = (
    ("Over 10% too fast", "#1f5fa8"),
    ("3–10% too fast", "#8ecbe6"),
    ("Within 3%", "#a9b4bf"),
    ("3–10% too slow", "#e9b949"),
    ("Over 10% too slow", "#c2372c"),
)


class ShownInterval(NamedTuple):
    title: str
    line: Line
    error: float


def error_map(outline: Outline, intervals: Iterable[ShownInterval]) -> Json:
    """The errors are drawn last, so they show where intervals share a track."""
    intervals = [each for each in intervals if each.line]
    layers, side = [], aside(outline.driving_side)
    classes = list(enumerate(zip(pairwise(_BOUNDS), _CLASSES, strict=True)))
    for rank, ((low, high), (name, colour)) in sorted(classes, key=lambda each: abs(each[0] - 2)):
        own = [each for each in intervals if low <= each.error < high]
        tips = [f"{each.title}\nThe model is off by {each.error:+.1%}" for each in own]
        ways = [each.line for each in own]
        ends = {"group": name, "aside": side, "headings": [heading(way) for way in ways]}
        layers += [
            lines(ways, colour, 3, name=name, rank=rank, aside=side, tips=tips),
            markers([way[-1] for way in ways], tips, colour, 6, **ends),
        ]
    return on_the_track(outline, layers)


def running_time_curves(
    observed: Sequence[float], before: Sequence[float], after: Sequence[float]
) -> Json:
    """Two cumulative curves, from evenly spaced percentiles. The test uses their widest gap."""
    shares = np.linspace(0, 100, len(observed)).round().tolist()
    curves = (
        ("Before calibration", before, {"color": GREY, "dash": "dot"}),
        ("Observed", observed, {"color": OBSERVED, "width": 3}),
        ("Calibrated", after, {"color": SIMULATED}),
    )
    hover = "%{y}% within %{x} s"
    return figure(
        [
            {"type": "scatter", "mode": "lines", "name": name, "x": list(times), "y": shares}
            | {"line": line, "hovertemplate": hover}
            for name, times, line in curves
        ],
        xaxis=axis("Running time (s)"),
        yaxis=axis("Runs that take no longer (%)", range=[0, 101]),
    )
