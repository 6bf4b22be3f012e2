"""Delay from stop to stop along a line, with its spread."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import Floats
from simcore.charts.figure import GREY, Json, axis, figure, numbers, stop_axis, text
from simcore.charts.labels import LABELS


def delay_profile(
    stops: Sequence[str], profile: Floats, half_width: Floats, late: float, colour: str
) -> Json:
    """`profile` has three rows: the mean, and the 15th and 85th percentile."""
    mean, low, high = profile
    places = np.arange(len(stops), dtype=float)
    seconds = LABELS["delay_mean"].value
    edge: Json = {"type": "scatter", "mode": "lines", "x": numbers(places), "hoverinfo": "skip"}
    edge |= {"line": {"width": 0, "color": colour}}
    red, green, blue = bytes.fromhex(colour[1:])
    traces: list[Json] = [
        edge | {"y": numbers(low, 1), "showlegend": False},
        edge
        | {
            "y": numbers(high, 1),
            "name": "7 trips in 10",
            "fill": "tonexty",
            "fillcolor": f"rgba({red},{green},{blue},0.2)",
        },
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": "Mean" if np.isnan(half_width).all() else "Mean, with its 95% interval",
            "x": numbers(places),
            "y": numbers(mean, 1),
            "error_y": {"array": numbers(np.nan_to_num(half_width), 1), "thickness": 1, "width": 3},
            "line": {"color": colour, "width": 2},
            "hoverinfo": "text",
            "hovertext": [
                f"<b>{text(stop)}</b><br>Mean {seconds(m)}<br>7 in 10: {seconds(a)} to {seconds(b)}"
                for stop, m, a, b in zip(stops, mean, low, high, strict=True)
            ],
        },
        edge
        | {
            "y": [late] * len(stops),
            "name": "Late from here",
            "line": {"color": GREY, "width": 1, "dash": "dash"},
        },
    ]
    return figure(
        traces,
        xaxis=stop_axis(stops, places, tickangle=-45, showgrid=False),
        yaxis=axis("Delay (s)", rangemode="tozero", zeroline=True),
    )
