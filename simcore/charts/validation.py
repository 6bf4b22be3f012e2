"""Where a model's running times are wrong, and how one interval's are spread."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.atlas.outline import Outline
from simcore.atlas.shapes import Line
from simcore.charts.figure import GREY, OBSERVED, SIMULATED, Json, axis, figure, text
from simcore.charts.plan_view import OUTLINED, lines, markers, on_the_stops, plan_view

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
    """The errors are drawn last, so they show where both directions share a street."""
    intervals = [each for each in intervals if each.line]
    traces = [lines(outline.track, GREY, 1, opacity=0.4, showlegend=False)]
    classes = list(enumerate(zip(pairwise(_BOUNDS), _CLASSES, strict=True)))
    for rank, ((low, high), (name, colour)) in sorted(classes, key=lambda each: abs(each[0] - 2)):
        own = [each for each in intervals if low <= each.error < high]
        hover = [
            f"<b>{text(each.title)}</b><br>The model is off by {each.error:+.1%}" for each in own
        ]
        marker = {"color": colour, "size": 6, "line": OUTLINED}
        traces += [
            lines((e.line for e in own), colour, 3, name=name, legendgroup=name, legendrank=rank),
            markers([e.line[-1] for e in own], hover, marker, showlegend=False, legendgroup=name),
        ]
    return on_the_stops(plan_view(traces), outline.points)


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
