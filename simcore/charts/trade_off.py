"""One KPI of several timetables, over the vehicles that each takes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.charts.figure import GREY, OBSERVED, SIMULATED, Json, axis, error_bars, figure, numbers
from simcore.charts.labels import Label
from simcore.kpis.estimates import Estimate

_MOST_TICKS = 8


class Option(NamedTuple):
    name: str
    vehicles: int
    value: Estimate  # with the interval of its difference from today's
    is_chosen: bool = False


def trade_off_chart(label: Label, today: Option, options: Sequence[Option]) -> Json:
    scale, unit = (1 / 60, "min") if label.in_minutes else (label.scale, label.unit)

    def points(name: str, own: Sequence[Option], colour: str, symbol: str) -> Json:
        values = np.array([each.value for each in own], dtype=float).reshape(-1, 2).T * scale
        return {
            "type": "scatter",
            "mode": "markers+text",
            "name": name,
            "x": [each.vehicles for each in own],
            "y": numbers(values[0], 3),
            "error_y": error_bars(values[1], 3) | {"color": colour},
            "marker": {"size": 12, "color": colour, "symbol": symbol},
            "text": [each.name.removeprefix("Choice ") for each in own],
            "textposition": "top center" if own == [today] else "middle right",
            "cliponaxis": False,
            "hoverinfo": "x+text",
            "hovertext": [f"{each.name}: {label.estimate(each.value)}" for each in own],
        }

    level, fleets = today.value[0] * scale, [each.vehicles for each in (today, *options)]
    span = max(fleets) - min(fleets)
    margin = max(0.12 * span, 1.2)  # room for the names
    # An axis any shorter would make a negligible change look large.
    least = 2 * label.least_change * scale
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level}
    return figure(
        [
            points("Today", [today], OBSERVED, "diamond"),
            points("Chosen", [each for each in options if each.is_chosen], SIMULATED, "circle"),
            points("Others", [e for e in options if not e.is_chosen], SIMULATED, "circle-open"),
        ],
        xaxis=axis(
            "Vehicles",
            showgrid=False,
            dtick=1 + span // _MOST_TICKS,
            range=[min(fleets) - margin, max(fleets) + margin],
        ),
        yaxis=axis(
            f"{label.title} ({unit})", autorangeoptions={"include": [level - least, level + least]}
        ),
        shapes=[across | {"layer": "below", "line": {"color": GREY, "dash": "dash", "width": 1}}],
        showlegend=True,
    )
