"""Observed and simulated operation in one chart."""

from collections.abc import Iterator, Sequence

import numpy as np

from simcore.arrays import Floats
from simcore.charts.figure import (
    OBSERVED,
    SIMULATED,
    Json,
    axis,
    error_bars,
    figure,
    figure_by_stop,
    numbers,
)
from simcore.charts.histogram import unit_of
from simcore.kpis.estimates import Estimates
from simcore.kpis.histograms import Histogram
from simcore.kpis.profiles import DELAY

_SIDES = (("Observed", OBSERVED, "circle"), ("Simulated", SIMULATED, "diamond"))


def delays_together(stops: Sequence[str], profiles: Sequence[Estimates], calls: slice) -> Json:
    """`profiles` are the observed and the simulated one of `AlongLines`."""
    places = np.arange(len(stops), dtype=float)
    sides = [(each.mean[DELAY, calls], each.half_width[DELAY, calls]) for each in profiles]
    return figure_by_stop(
        list(_curves(places, sides, "%{y} s")),
        stops,
        places,
        yaxis=axis("Mean delay (s)", rangemode="tozero", zeroline=True),
        hovermode="x unified",
    )


def shares_together(title: str, bins: Histogram, shares: Sequence[Estimates]) -> Json:
    """`shares` are the observed and the simulated ones of `bins`."""
    unit, seconds = unit_of(bins)
    sides = [(each.mean * 100, each.half_width * 100) for each in shares]
    return figure(
        list(_curves(bins.centres / seconds, sides, "%{y}%")),
        xaxis=axis(f"{title} ({unit})", showgrid=False),
        yaxis=axis("Share (%)", rangemode="nonnegative"),
        hovermode="x unified",
    )


def _curves(x: Floats, sides: Sequence[tuple[Floats, Floats]], hover: str) -> Iterator[Json]:
    for (name, colour, symbol), (mean, half_width) in zip(_SIDES, sides, strict=True):
        yield {
            "type": "scatter",
            "mode": "lines+markers",
            "name": name,
            "x": numbers(x, 3),
            "y": numbers(mean, 1),
            "error_y": error_bars(half_width, 1),
            "line": {"color": colour, "width": 2},
            "marker": {"symbol": symbol},
            "hovertemplate": hover,
        }
