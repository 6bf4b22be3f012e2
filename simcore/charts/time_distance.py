"""The time-distance diagram: the plan against one replication."""

from collections.abc import Callable

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.atlas.outline import Outline
from simcore.charts.figure import GREY, Json, axis, figure, numbers, stop_axis, text
from simcore.charts.lineside import disruption_boxes, signal_lines
from simcore.kpis.directions import Direction
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import Schedule
from simcore.kpis.scope import Scope

_WIDEST_VIEW, _NARROWEST_VIEW = 5400.0, 1800.0  # s
_TRIPS_IN_VIEW = 20
_BEFORE_A_DISRUPTION, _BETWEEN_LABELS = 600.0, 600.0  # s
_HEIGHT_PER_STOP, _LABEL_HEIGHT = 24, 11  # pixels


def time_distance(
    scope: Scope,
    direction: Direction,
    outline: Outline,
    operation: Operation,
    colour: str,
    link: Callable[[str], str] | None = None,
    title: str = "Simulated",
) -> Json:
    """Opens on the first disruption, or else at the busiest time.

    `link` gives the address of a trip by its name. A line breaks where no vehicle drove it.
    """
    stops = [outline.name(stop) for stop in direction.stops]
    schedule, directions = scope.schedule, scope.directions
    visits = directions.visits_of(direction)
    kilometres = direction.metres[directions.call_of_visit[visits] - direction.first_call] / 1000
    starts = np.diff(schedule.trips[visits], prepend=schedule.trips[visits[0]]) != 0
    taken_up = _taken_up(schedule, visits, outline)

    def trace(name: str, day: Operation, line: Json) -> Json:
        breaks = 2 * np.flatnonzero(starts | taken_up if day is operation else starts)
        times = np.column_stack([day.arrivals[visits], day.departures[visits]])
        seconds = np.insert(times, breaks, np.nan)
        distance = np.insert(np.repeat(kilometres, 2), breaks, np.nan)
        moved = np.append(True, (np.diff(seconds) != 0) | (np.diff(distance) != 0))
        of_point = np.insert(np.repeat(visits, 2), breaks, visits[breaks // 2])[moved]
        trips, counts = np.unique(schedule.trips[of_point], return_counts=True)
        # figures.js makes each point's label of these.
        labels: Json = {
            "trips": [
                (text(schedule.trip_names[trip]), count)
                for trip, count in zip(trips.tolist(), counts.tolist(), strict=True)
            ],
            "stops": list(zip(numbers(direction.metres / 1000, 3), map(text, stops), strict=True)),
        }
        if day is operation:
            labels["delays"] = numbers(day.delays[of_point])
        drawn = {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": numbers(seconds[moved]),
            "y": numbers(distance[moved], 3),
            "line": line,
            "meta": labels,
            "hovertemplate": f"%{{text}}<br>{name}: %{{x|%H:%M:%S}}<extra></extra>",
        }
        if link and day is operation:
            links = [link(schedule.trip_names[trip]) for trip in trips.tolist()]
            drawn["customdata"] = np.repeat(links, counts).tolist()
        return drawn

    height = min(max(340, _HEIGHT_PER_STOP * len(stops) + 80), 1000)
    labelled = _far_enough_apart(
        direction.metres, direction.metres[-1] * _LABEL_HEIGHT / (height - 80)
    )
    counted = visits[scope.counted[visits]]
    planned = np.sort(schedule.departures[counted if len(counted) else visits])
    last = np.nanmax(np.append(operation.departures[visits], planned[-1]))
    boxes = list(disruption_boxes(outline.lineside, direction))
    width = _view_width(schedule, visits)
    opens = _opening_time(planned, width, [(box["x"][0], box["x"][1]) for box in boxes])
    view = [opens - 120, min(opens + width, last + 120)]
    # A signal's name shows on hover only near a point of its line.
    day = np.arange(planned[0] - 120, last + 120 + _BETWEEN_LABELS, _BETWEEN_LABELS).tolist()
    return figure(
        [
            *boxes,
            *signal_lines(outline.lineside, direction, day),
            trace(
                "Timetable",
                Operation.as_planned(schedule),
                {"color": GREY, "width": 1.2, "dash": "dot"},
            ),
            trace(title, operation, {"color": colour, "width": 1.6}),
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


def _taken_up(schedule: Schedule, visits: Ints, outline: Outline) -> Bools:
    """Whether another vehicle joins the trip at each of these visits."""
    if not (places := set(outline.taken_up)):
        return np.zeros(len(visits), dtype=bool)
    numbers = zip(schedule.trips[visits].tolist(), schedule.stops[visits].tolist(), strict=True)
    return np.array(
        [(schedule.trip_names[t], schedule.stop_names[s]) in places for t, s in numbers]
    )


def _view_width(schedule: Schedule, visits: Ints) -> float:
    """The seconds in the first view: fewer where trips are so close that lines would merge."""
    headway = np.ptp(schedule.departures[visits]) / len(np.unique(schedule.trips[visits]))
    return float(np.clip(headway * _TRIPS_IN_VIEW, _NARROWEST_VIEW, _WIDEST_VIEW))


def _opening_time(departures: Floats, width: float, disrupted: list[tuple[float, float]]) -> float:
    first, last = departures[0], departures[-1]
    if starts := [start for start, end in disrupted if start < last and end > first]:
        return float(max(min(starts) - _BEFORE_A_DISRUPTION, first))
    within_view = np.searchsorted(departures, departures + width) - np.arange(len(departures))
    return float(departures[np.argmax(within_view)])


def _far_enough_apart(metres: Floats, least: float) -> list[int]:
    """The stops that can have a label without overlapping the one before."""
    chosen = [0]
    for index in range(1, len(metres)):
        if metres[index] - metres[chosen[-1]] >= least:
            chosen.append(index)
    return chosen
