"""The replay of the first replication. The browser fetches its motion in spans of time."""

from dataclasses import replace

import numpy as np
from django.http import Http404, HttpResponse, JsonResponse

from railcast.bulk import Row
from railcast.dashboards.dashboard import Dashboard, of_stop_visits
from railcast.dashboards.replay_loads import on_board
from railcast.dashboards.spotlight import Spotlight, spotlight_of
from railcast.pages.queries import whole_number
from simcore.charts.fullness import FULLNESS
from simcore.charts.lineside import DISRUPTION_COLOURS
from simcore.charts.plan_view import aside
from simcore.charts.replay_map import replay_map
from simcore.charts.trip_calls import calls_of
from simcore.kpis.scope import Selection

_SPAN = 600  # s
_COMPACT = {"separators": (",", ":")}


@of_stop_visits
def replay(board: Dashboard) -> HttpResponse:
    if board.run.is_observed:
        return board.page("no_motion")
    plan, whole, movements = board.plan, board.plan.schedule, board.results.movements()
    if not movements:
        return board.nothing_selected()
    start, end = min(row.starts for row in movements), max(row.ends for row in movements)
    spotlight = spotlight_of(board)
    # With no filter, the trips of a warm-up are not dimmed either.
    chosen = set((whole.trips[board.scope.visits] if board.covers else whole.trips).tolist())
    lines = [whole.line_names[line] for line in whole.lines[whole.first_visits]]
    disruptions = plan.outline.lineside.disruptions
    scene = {
        "start": np.floor(start),
        "end": np.ceil(end),
        "at": np.clip(_opening_time(board, spotlight), start, end),
        "span": _SPAN,
        "motionUrl": board.address("motion"),
        "callsUrl": board.address("calls"),
        "spotlight": spotlight and {"trip": spotlight.trip},
        "dimmed": [row.movement for row in movements if row.trip not in chosen],
        "tripUrl": board.address("trip"),
        "aside": aside(plan.outline.driving_side),
        "faces": [(face.kind, face.point, face.heading) for face in board.results.faces()],
        "disruptions": [
            {key: getattr(each, key) for key in ("title", "start", "end", "point", "lines")}
            | {"colour": DISRUPTION_COLOURS[each.kind]}
            for each in disruptions
        ],
        "routes": {row.route: plan.routes[row.route].points for row in movements},
        "colours": {line: board.colour(line) for line in whole.line_names},
        "movements": {
            m.movement: (whole.trip_names[m.trip], lines[m.trip], m.route, m.length, m.in_service)
            for m in movements
        },
    }
    fullness = FULLNESS if board.run.passengers else ()
    scene["fullness"] = [(each.low, each.colour) for each in fullness]
    ground = replay_map(plan.outline, spotlight.points if spotlight else [])
    return board.page(
        "replay",
        map=ground,
        scene=scene,
        spotlight=spotlight,
        is_all_dimmed=not chosen,
        fullness=fullness,
    )


@of_stop_visits
def calls(board: Dashboard) -> HttpResponse:
    """The stops that a trip made, with its times and delays. An unknown trip has none."""
    whole, name = board.plan.schedule, board.request.GET.get("trip", "")
    if name not in whole.trip_names:
        return JsonResponse({"calls": []})
    is_own = whole.trips == whole.trip_names.index(name)
    scope = replace(board.plan.scope, counted=is_own, in_totals=is_own).narrowed(Selection())
    made = calls_of(board.plan.outline, board.results.first(scope), np.arange(len(scope.visits)))
    return JsonResponse({"calls": [call._asdict() for call in made]})


@of_stop_visits
def motion(board: Dashboard) -> HttpResponse:
    """What happens in one span of time.

    Each movement has when it ends, and the time, distance, speed and acceleration of each piece.
    Each face has the times at which it changes, and a letter for each aspect.
    With demand, each movement in service has when it leaves its stops, its loads and its capacity.
    """
    if (number := whole_number(board.request, "span")) is None:
        raise Http404
    start, end = number * _SPAN, (number + 1) * _SPAN
    rows = board.results.motion_between(start, end)
    span = {
        "movements": {row.movement: (row.ends, _pieces(row, start, end)) for row in rows},
        "faces": [_changes(face, start, end) for face in board.results.faces()],
    }
    if board.run.passengers:
        in_service = (row for row in rows if row.in_service is not None)
        span["loads"] = {row.movement: _loads(board, row, start, end) for row in in_service}
    return JsonResponse(span, json_dumps_params=_COMPACT)


def _opening_time(board: Dashboard, spotlight: Spotlight | None) -> float:
    """The chosen time, the worst at the chosen place, or else when most trips are under way."""
    has_visits = board.scope.counted.any()
    schedule = board.scope.schedule if has_visits else board.plan.schedule
    if (at := whole_number(board.request, "at")) is not None:
        return at
    if spotlight and spotlight.time is not None:
        return spotlight.time
    if has_visits and board.selection.start is not None:
        return float(schedule.departures[board.scope.counted].min())
    leaving = np.sort(schedule.departures[schedule.first_visits])
    ended = np.searchsorted(np.sort(schedule.arrivals[schedule.last_visits]), leaving)
    return float(leaving[np.argmax(np.arange(len(leaving)) - ended)])


def _pieces(row: Row, start: float, end: float) -> list[float]:
    columns, within = (
        (row.times, row.distances, row.speeds, row.accelerations),
        _in_force(row.times, start, end),
    )
    return list(np.column_stack([column[within] for column in columns]).round(3).ravel().tolist())


def _loads(
    board: Dashboard, row: Row, start: float, end: float
) -> tuple[list[float], list[int], int]:
    times, loads, capacity = on_board(board.results, row)
    within = _in_force(times, start, end)
    return times[within], loads[within], capacity


def _changes(face: Row, start: float, end: float) -> tuple[list[float], str]:
    within = _in_force(face.times, start, end)
    return face.times[within], face.aspects[within]


def _in_force(times: list[float], start: float, end: float) -> slice:
    """The entries that apply in this span, where each lasts until the next begins."""
    first, last = np.searchsorted(times, [start, end], "right").tolist()
    return slice(max(first - 1, 0), last)
