"""How the time of one journey is distributed."""

import numpy as np

from simcore.charts.classes import CLASS_COLOURS
from simcore.charts.figure import (
    NO_LINE_COLOUR,
    SIMULATED,
    Json,
    axis,
    figure,
    numbers,
    translucent,
)
from simcore.charts.labels import LABELS
from simcore.findings import counted
from simcore.kpis.histograms import bin_width
from simcore.kpis.journey_times import JourneyTimes

_SHOWN = 0.99  # the last bar takes in the rest
_FINEST = 30  # s


def journey_spread(times: JourneyTimes) -> Json:
    """It counts journeys and not shares, so that few look like few."""
    low, high = times.seconds.min(), np.quantile(times.seconds, _SHOWN, method="higher")
    width = max(bin_width(low, high), _FINEST)
    first, last = int(low // width), int(high // width)
    counts = np.bincount(np.minimum(times.seconds // width, last).astype(np.int64) - first)
    starts, clock = width * np.arange(first, last + 1.0), LABELS["journey_time"].value
    spans = [f"{clock(start)} to {clock(start + width)}" for start in starts]
    if times.seconds.max() >= starts[-1] + width:
        spans[-1] = f"{clock(starts[-1])} or more"
    bars = {
        "type": "bar",
        "name": "Journeys",
        "x": numbers((starts + width / 2) / 60, 3),
        "y": counts.tolist(),
        "width": 0.92 * width / 60,
        "marker": {"color": translucent(NO_LINE_COLOUR, 0.55)},
        "hoverinfo": "text",
        "hovertext": [
            f"{span}: {counted(count, 'journey')}"
            for span, count in zip(spans, counts.tolist(), strict=True)
        ],
    }
    marks = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": f"{name}, {clock(seconds)}",
            "x": [round(seconds / 60, 3)] * 2,
            "y": [0, 1.05 * int(counts.max())],
            "line": {"color": colour, "width": 2, "dash": dash},
            "hoverinfo": "skip",
        }
        for name, seconds, colour, dash in (
            ("Median", times.median, SIMULATED, "solid"),
            ("95th percentile", times.p95, CLASS_COLOURS[3], "dash"),
        )
        if seconds is not None
    ]
    whole_numbers = {"dtick": 1} if counts.max() < 6 else {}
    return figure(
        [bars, *marks],
        xaxis=axis("Journey time (min)", showgrid=False),
        yaxis=axis("Journeys", rangemode="nonnegative") | whole_numbers,
        showlegend=True,
    )
