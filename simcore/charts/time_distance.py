"""The time-distance diagram: the plan against one replication."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import Floats
from simcore.charts.figure import GREY, Json, axis, figure, numbers, stop_axis
from simcore.kpis.directions import Direction, Directions
from simcore.kpis.schedule import Schedule

_FIRST_VIEW = 5400.0  # s
_HEIGHT_PER_STOP, _LABEL_HEIGHT = 24, 11  # pixels


def time_distance(
    schedule: Schedule,
    directions: Directions,
    direction: Direction,
    stops: Sequence[str],
    times: tuple[Floats, Floats],
    colour: str,
) -> Json:
    """Opens on the busiest hour and a half. `times` are the arrivals and departures by visit."""
    visits = directions.visits_of(direction)
    kilometres = direction.metres[directions.call_of_visit[visits] - direction.first_call] / 1000
    breaks = 2 * (np.flatnonzero(np.diff(schedule.trips[visits])) + 1)

    def trace(name: str, arrivals: Floats, departures: Floats, line: Json) -> Json:
        seconds = np.insert(np.column_stack([arrivals[visits], departures[visits]]), breaks, np.nan)
        distance = np.insert(np.repeat(kilometres, 2), breaks, np.nan)
        moved = np.append(True, (np.diff(seconds) != 0) | (np.diff(distance) != 0))
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": numbers(seconds[moved]),
            "y": numbers(distance[moved], 3),
            "line": line,
            "hovertemplate": "%{x|%H:%M:%S}",
        }

    height = min(max(340, _HEIGHT_PER_STOP * len(stops) + 80), 1000)
    labelled = _far_enough_apart(
        direction.metres, direction.metres[-1] * _LABEL_HEIGHT / (height - 80)
    )
    planned = np.sort(schedule.departures[visits])
    busiest = planned[
        np.argmax(np.searchsorted(planned, planned + _FIRST_VIEW) - np.arange(len(planned)))
    ]
    view = [busiest - 120, min(busiest + _FIRST_VIEW, np.nanmax(times[1][visits]) + 120)]
    return figure(
        [
            trace(
                "Timetable",
                schedule.arrivals,
                schedule.departures,
                {"color": GREY, "width": 1.2, "dash": "dot"},
            ),
            trace("Simulated", *times, {"color": colour, "width": 1.6}),
        ],
        xaxis=axis(type="date", tickformat="%H:%M", range=[float(each) for each in view]),
        yaxis=stop_axis(
            [stops[i] for i in labelled],
            direction.metres[labelled] / 1000,
            ticklabelstandoff=6,
            autorange="reversed",
            fixedrange=True,
            tickfont={"size": 11},
        ),
        dragmode="pan",
        height=height,
    )


def _far_enough_apart(metres: Floats, least: float) -> list[int]:
    """The stops that can have a label without overlapping the one before."""
    chosen = [0]
    for index in range(1, len(metres)):
        if metres[index] - metres[chosen[-1]] >= least:
            chosen.append(index)
    return chosen
