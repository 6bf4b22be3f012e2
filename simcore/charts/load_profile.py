"""The passengers on board from stop to stop along a line, against its seats and places."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import Floats
from simcore.charts.by_hour import ROW_HEIGHT
from simcore.charts.classes import CLASS_COLOURS
from simcore.charts.figure import (
    GREY,
    Json,
    axis,
    error_bars,
    figure,
    figure_by_stop,
    numbers,
    stop_axis,
    text,
    translucent,
)
from simcore.charts.fullness import FULLNESS
from simcore.charts.labels import people
from simcore.kpis.grouped import ratio
from simcore.kpis.ridership import ALL_HOURS, Riders


def load_profile(
    stops: Sequence[str], riders: Riders, calls: slice, hour: int | None, colour: str
) -> Json:
    """`calls` are of one direction. With no `hour`, it is of all that the riders cover."""
    cells = calls, ALL_HOURS if hour is None else riders.hours.index(hour)
    load, fullest, seats, capacity, trams = (
        riders.means[name][cells] for name in ("load", "fullest", "seats", "capacity", "trams")
    )
    half_width, places = riders.half_widths["load"][cells], np.arange(len(stops), dtype=float)
    tips = [
        f"<b>{text(stop)}</b><br>{' '.join(people((mean, half)))} on board, {mean / room:.0%} full"
        f"<br>Trams: {count:,.0f}. The fullest has {most:,.0f}"
        if count
        else ""
        for stop, mean, half, room, count, most in zip(
            stops, load, half_width, capacity, trams, fullest, strict=True
        )
    ]

    def level(name: str, values: Floats, **line: object) -> Json:
        """As wide as the bars, since vehicles may differ from stop to stop."""
        edges = np.add.outer(places, [-0.5, 0.5]).ravel()
        trace = {"type": "scatter", "mode": "lines", "name": name, "hoverinfo": "skip"}
        return trace | {"x": numbers(edges, 1), "y": numbers(values.repeat(2)), "line": line}

    traces: list[Json] = [
        {
            "type": "bar",
            "name": "Mean" if np.isnan(half_width).all() else "Mean, with its 95% interval",
            "x": numbers(places),
            "y": numbers(load, 1),
            "width": 0.85,
            "error_y": error_bars(half_width, 1) | {"color": GREY},
            "marker": {"color": translucent(colour, 0.55)},
            "hoverinfo": "text",
            "hovertext": tips,
        },
        {
            "type": "scatter",
            "mode": "markers",
            "name": "The fullest tram",
            "x": numbers(places),
            "y": numbers(fullest),
            "marker": {"color": colour, "symbol": "diamond", "size": 7},
            "hoverinfo": "y",
        },
        level("Seats", seats, color=GREY, width=2, dash="dash"),
        level("Capacity", capacity, color=CLASS_COLOURS[4], width=2),
    ]
    yaxis = axis("Passengers in a tram, on leaving", rangemode="tozero")
    return figure_by_stop(traces, stops, places, yaxis=yaxis)


def fullness_of(riders: Riders, calls: slice) -> Floats:
    """The share of places that is taken, at each call in each hour."""
    return ratio(*(riders.means[name][calls, :ALL_HOURS] for name in ("load", "capacity")))


def fullness_by_hour(stops: Sequence[str], riders: Riders, calls: slice) -> Json:
    """A row for each stop but the last, which no tram leaves, and a column for each hour."""
    stops, shares = stops[:-1], fullness_of(riders, calls)[:-1]
    steps = [[min(end, 1), each.colour] for each in FULLNESS for end in (each.low, each.high)]
    trace = {
        "type": "heatmap",
        "x": [f"{hour:02}:00" for hour in riders.hours],
        "z": [numbers(row * 100) for row in shares],
        "zmin": 0,
        "zmax": 100,
        "colorscale": steps,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": "%"},
        "xgap": 1,
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": "<b>%{y}</b><br>The hour from %{x}: %{z}% full<extra></extra>",
    }
    rows = np.arange(len(stops), dtype=float)
    return figure(
        [trace],
        xaxis=axis(type="category", side="top", showgrid=False, tickangle=0, nticks=12),
        yaxis=stop_axis(stops, rows, autorange="reversed", showgrid=False, ticks=""),
        least_width=14 * len(riders.hours) + 220,
        height=ROW_HEIGHT * len(stops) + 70,
    )
