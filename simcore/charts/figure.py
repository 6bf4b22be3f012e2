"""What all figures share."""

import html
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from simcore.arrays import Floats
from simcore.charts.palette import palette

Json: TypeAlias = dict[str, Any]

GREY = "#8b949e"
OBSERVED, SIMULATED = "#d9730d", "#2f7fc1"  # where the two are shown together
NO_LINE_COLOUR = "#6b8aa8"  # for what several lines share
_LONGEST_TICK = 20  # letters
_WIDTH_PER_STOP = 20  # pixels


def figure(traces: Sequence[Json], least_width: int = 0, **layout: object) -> Json:
    """A point's `customdata`, if it has any, is the address that a click on it leads to.

    On a screen narrower than `least_width` pixels, the figure scrolls.
    """
    layout["meta"] = {"leastWidth": least_width}
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    margin = {"l": 10, "r": 10, "t": 10, "b": 10}
    return {"data": list(traces), "layout": {"legend": legend, "margin": margin, **layout}}


def figure_by_stop(
    traces: Sequence[Json], stops: Sequence[str], places: Floats, **layout: object
) -> Json:
    """A figure with the stops along the bottom, wide enough for their names."""
    xaxis = stop_axis(stops, places, tickangle=-45, showgrid=False)
    return figure(traces, _WIDTH_PER_STOP * len(stops) + 120, xaxis=xaxis, **layout)


def axis(title: str = "", **more: object) -> Json:
    return {"title": {"text": title, "standoff": 10}, "automargin": True, "zeroline": False, **more}


def stop_axis(names: Sequence[str], positions: Floats, **more: object) -> Json:
    labels = [text(n if len(n) <= _LONGEST_TICK else f"{n[: _LONGEST_TICK - 1]}…") for n in names]
    return axis(tickvals=numbers(positions, 3), ticktext=labels) | more


def line_colour(line: str, lines: Sequence[str]) -> str:
    return palette(len(lines))[lines.index(line)]


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def error_bars(half_widths: Floats, decimals: int) -> Json:
    return {"array": numbers(np.nan_to_num(half_widths), decimals), "thickness": 1, "width": 2}


def text(name: str) -> str:
    """Escapes a name, so that Plotly takes no part of it for a tag or a %{field}."""
    return html.escape(name, quote=False).replace("%{", "%&#123;")


def numbers(values: Floats, decimals: int = 0) -> list[float | None]:
    """Rounds values to keep the JSON short. NaN becomes null, which breaks a line."""
    rounded = np.round(values, decimals)
    is_missing = np.isnan(rounded)
    shown = rounded if decimals else np.where(is_missing, 0, rounded).astype(np.int64)
    listed: list[float | None] = shown.tolist()
    for index in np.flatnonzero(is_missing).tolist():
        listed[index] = None
    return listed
