"""The replay of the first replication. The browser fetches its motion in spans of time."""

import numpy as np
from django.http import Http404, HttpResponse, JsonResponse

from railcast.bulk import Row
from railcast.dashboards.dashboard import Dashboard, of_stop_visits
from railcast.pages.queries import whole_number

_SPAN = 600  # s
_COMPACT = {"separators": (",", ":")}


@of_stop_visits
def replay(board: Dashboard) -> HttpResponse:
    """Opens at the chosen time, or else when the most trips are under way."""
    if not board.scope.counted.any():
        return board.nothing_selected()
    plan, scope, schedule = board.plan, board.scope, board.scope.schedule
    start, end = board.results.motion_span()
    leaving = np.sort(schedule.departures[schedule.first_visits])
    ended = np.searchsorted(np.sort(schedule.arrivals[schedule.last_visits]), leaving)
    busiest = leaving[np.argmax(np.arange(len(leaving)) - ended)]
    if board.selection.start is not None:
        busiest = schedule.departures[scope.counted].min()
    at = whole_number(board.request, "at")
    trips = plan.schedule.trips[scope.visits[schedule.first_visits]].tolist()
    routes = sorted({plan.route_of_trip[trip] for trip in trips})
    lines = [schedule.line_names[line] for line in schedule.lines[schedule.first_visits]]
    scene = {
        "start": np.floor(start),
        "end": np.ceil(end),
        "at": np.clip(busiest if at is None else at, start, end),
        "span": _SPAN,
        "motionUrl": board.address("motion"),
        "tripUrl": board.address("trip"),
        "track": plan.outline.track,
        "stops": [(*stop.point, stop.name) for stop in plan.outline.stops.values()],
        "routes": {route: plan.routes[route].points for route in routes},
        "colours": {line: board.colour(line) for line in set(lines)},
        "trips": {
            trip: (name, line, plan.route_of_trip[trip], plan.length_of_trip[trip])
            for trip, name, line in zip(trips, schedule.trip_names, lines, strict=True)
        },
    }
    return board.page("replay", scene=scene)


@of_stop_visits
def motion(board: Dashboard) -> HttpResponse:
    """By trip: when it ends, and the time, distance, speed and acceleration of each piece."""
    if (number := whole_number(board.request, "span")) is None:
        raise Http404
    start, end = number * _SPAN, (number + 1) * _SPAN
    rows = board.results.motion_between(start, end)
    pieces = {row.trip: (row.ends, _pieces(row, start, end)) for row in rows}
    return JsonResponse(pieces, json_dumps_params=_COMPACT)


def _pieces(row: Row, start: float, end: float) -> list[float]:
    first, last = np.searchsorted(row.times, [start, end], "right").tolist()
    columns = (row.times, row.distances, row.speeds, row.accelerations)
    within = np.column_stack([column[max(first - 1, 0) : last] for column in columns])
    return list(within.round(3).ravel().tolist())
