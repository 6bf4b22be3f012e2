"""The time-distance diagram: the plan against one replication."""

from collections.abc import Callable, Sequence

import numpy as np

from simcore.arrays import Floats
from simcore.charts.figure import GREY, Json, axis, figure, numbers, stop_axis
from simcore.kpis.directions import Direction
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope

_FIRST_VIEW = 5400.0  # s
_HEIGHT_PER_STOP, _LABEL_HEIGHT = 24, 11  # pixels


def time_distance(
    scope: Scope,
    direction: Direction,
    stops: Sequence[str],
    operation: Operation,
    colour: str,
    link: Callable[[str], str] | None = None,
) -> Json:
    """Opens on the busiest hour and a half. `link` gives the address of a trip by its name."""
    schedule, directions = scope.schedule, scope.directions
    visits = directions.visits_of(direction)
    kilometres = direction.metres[directions.call_of_visit[visits] - direction.first_call] / 1000
    breaks = 2 * (np.flatnonzero(np.diff(schedule.trips[visits])) + 1)

    def trace(name: str, day: Operation, line: Json) -> Json:
        times = np.column_stack([day.arrivals[visits], day.departures[visits]])
        seconds = np.insert(times, breaks, np.nan)
        distance = np.insert(np.repeat(kilometres, 2), breaks, np.nan)
        moved = np.append(True, (np.diff(seconds) != 0) | (np.diff(distance) != 0))
        drawn = {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": numbers(seconds[moved]),
            "y": numbers(distance[moved], 3),
            "line": line,
            "hovertemplate": "%{x|%H:%M:%S}",
        }
        if link and day is operation:
            trips = np.insert(np.repeat(schedule.trips[visits], 2), breaks, 0)[moved]
            drawn["customdata"] = np.array([link(n) for n in schedule.trip_names])[trips].tolist()
        return drawn

    height = min(max(340, _HEIGHT_PER_STOP * len(stops) + 80), 1000)
    labelled = _far_enough_apart(
        direction.metres, direction.metres[-1] * _LABEL_HEIGHT / (height - 80)
    )
    counted = visits[scope.counted[visits]]
    planned = np.sort(schedule.departures[counted if len(counted) else visits])
    busiest = planned[
        np.argmax(np.searchsorted(planned, planned + _FIRST_VIEW) - np.arange(len(planned)))
    ]
    view = [
        busiest - 120,
        min(busiest + _FIRST_VIEW, np.nanmax(operation.departures[visits]) + 120),
    ]
    return figure(
        [
            trace(
                "Timetable",
                Operation.as_planned(schedule),
                {"color": GREY, "width": 1.2, "dash": "dot"},
            ),
            trace("Simulated", operation, {"color": colour, "width": 1.6}),
        ],
        xaxis=axis(type="date", tickformat="%H:%M", side="top", range=list(map(float, view))),
        legend={"orientation": "h", "x": 0, "y": 0, "yanchor": "top"},
        yaxis=stop_axis(
            [stops[i] for i in labelled],
            direction.metres[labelled] / 1000,
            ticklabelstandoff=6,
            autorange="reversed",
            fixedrange=True,
            tickfont={"size": 11},
        ),
        dragmode="pan",
        least_width=560,
        height=height,
    )


def _far_enough_apart(metres: Floats, least: float) -> list[int]:
    """The stops that can have a label without overlapping the one before."""
    chosen = [0]
    for index in range(1, len(metres)):
        if metres[index] - metres[chosen[-1]] >= least:
            chosen.append(index)
    return chosen
