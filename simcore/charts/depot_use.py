"""The vehicles in each depot through the day."""

from collections.abc import Sequence
from itertools import accumulate

from simcore.charts.figure import Json, axis, figure, text
from simcore.charts.palette import palette
from simcore.operations.depots import DepotUse

_MARGIN = 900.0  # s before the first vehicle leaves, and after the last is back


def depot_chart(uses: Sequence[DepotUse]) -> Json:
    moments = [round(time) for use in uses for time, _ in use.changes]
    start, end = min(moments) - _MARGIN, max(moments) + _MARGIN
    traces = []
    for number, (use, colour) in enumerate(zip(uses, palette(len(uses)), strict=True)):
        present = [*accumulate((change for _, change in use.changes), initial=use.at_first)]
        name = text(use.depot.name or "Depot")
        own = {"type": "scatter", "mode": "lines", "legendgroup": str(number), "name": name}
        steps = {
            "x": [start, *(round(time) for time, _ in use.changes), end],
            "y": [*present, present[-1]],
            "line": {"color": colour, "shape": "hv", "width": 2},
        }
        traces.append(own | steps)
        if (capacity := use.depot.capacity) is not None:
            limit = {"x": [start, end], "y": [capacity] * 2, "name": f"{name}: its capacity"}
            traces.append(own | limit | {"line": {"color": colour, "dash": "dash", "width": 1.5}})
    return figure(
        traces,
        xaxis=axis(type="date", tickformat="%H:%M", hoverformat="%H:%M"),
        yaxis=axis("Vehicles in the depot", rangemode="tozero", tickformat="d")
        | ({"dtick": 1} if max(use.most for use in uses) < 8 else {}),
        showlegend=True,
    )
