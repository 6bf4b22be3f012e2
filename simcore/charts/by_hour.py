"""Punctuality or delay through the day."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import Floats
from simcore.charts.figure import Json, axis, error_bars, figure, numbers, stop_axis, text
from simcore.charts.labels import Label

ROW_HEIGHT = 20  # pixels
_HEAT = [[0, "#dcebf2"], [0.25, "#f0d488"], [0.5, "#e6913a"], [0.75, "#c2372c"], [1, "#8c1d55"]]


def heat_map(
    stops: Sequence[str], hours: range, label: Label, means: Floats, half_widths: Floats
) -> Json:
    """A row for each stop, and a column for each hour."""
    shown = means * label.scale
    known = shown[~np.isnan(shown)]  # none, if a disruption made every trip miss these stops
    # At least 20 points or a minute from end to end, so that a good line does not look alarming.
    low, high = np.quantile(known, [0.02, 0.98]).tolist() if known.size else (0, 0)
    low, high = (min(low, 80), 100) if label.more_is_better else (0, max(high, 60))
    trace = {
        "type": "heatmap",
        "x": [hour + 0.5 for hour in hours],
        "z": [numbers(row, 1) for row in shown],
        "zmin": low,
        "zmax": high,
        "colorscale": _HEAT,
        "reversescale": label.more_is_better,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": label.suffix},
        "xgap": 1,
        "ygap": 1,
        "hoverongaps": False,
        "hoverinfo": "text",
        "hovertext": [
            [
                f"<b>{text(stop)}</b>, {hour_span(hour)}<br>{label.title}: {label.estimate((m, h))}"
                for hour, m, h in zip(hours, *row, strict=True)
            ]
            for stop, *row in zip(stops, means.tolist(), half_widths.tolist(), strict=True)
        ],
    }
    rows = np.arange(len(stops), dtype=float)
    return figure(
        [trace],
        xaxis=_hour_axis(hours, side="top"),
        yaxis=stop_axis(stops, rows, autorange="reversed", showgrid=False, ticks=""),
        least_width=14 * len(hours) + 220,
        height=ROW_HEIGHT * len(stops) + 70,
    )


def hourly_bars(
    hours: range, label: Label, means: Floats, half_widths: Floats, colour: str
) -> Json:
    trace = {
        "type": "bar",
        "x": [hour + 0.5 for hour in hours],
        "y": numbers(means * label.scale, 1),
        "width": 0.85,
        "error_y": error_bars(half_widths * label.scale, 1),
        "marker": {"color": colour},
        "hoverinfo": "text",
        "hovertext": [
            f"{hour_span(hour)}<br>{label.estimate((mean, half_width))}"
            for hour, mean, half_width in zip(hours, means, half_widths, strict=True)
        ],
    }
    return figure(
        [trace],
        xaxis=_hour_axis(hours),
        yaxis=axis(f"{label.title} ({label.unit})", ticklabelstandoff=8),
    )


def _hour_axis(hours: range, **more: object) -> Json:
    ticks = range(hours.start, hours.stop + 1, len(hours) // 6 + 1)
    names = [f"{hour:02}:00" for hour in ticks]
    return axis(tickvals=list(ticks), ticktext=names, showgrid=False, ticklabelstandoff=6) | more


def hour_span(hour: int) -> str:
    return f"{hour:02}:00–{hour + 1:02}:00"
