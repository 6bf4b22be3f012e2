"""The trips of the first replication: all of a line in a diagram, or one by its speed."""

from collections.abc import Callable

import numpy as np
from django.http import HttpResponse

from railcast.bulk import Row
from railcast.dashboards.dashboard import Dashboard, of_stop_visits
from simcore.charts.figure import Json
from simcore.charts.speed_profile import speed_profile
from simcore.charts.time_distance import time_distance
from simcore.charts.trip_calls import calls_of, labeller, latest_trip
from simcore.clock import format_clock
from simcore.findings import quoted
from simcore.kpis.estimates import as_estimate, estimate
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope


@of_stop_visits
def diagram(board: Dashboard) -> HttpResponse:
    board = board.on_one_line()
    if not board.scope.counted.any():
        return board.nothing_selected()
    day, colour = board.results.first(board.scope), board.colour(board.usual_line)
    diagrams = {
        board.direction_title(direction): time_distance(
            board.scope,
            direction,
            board.plan.outline,
            day,
            colour,
            lambda trip: board.link("trip", trip=trip),
            board.source,
        )
        for direction in board.directions(most=2)
    }
    return board.page("diagram", line=board.usual_line, colour=colour, diagrams=diagrams)


@of_stop_visits
def trip(board: Dashboard) -> HttpResponse:
    """The page of the trip that the URL names, or else of the one that ends most delayed."""
    whole, asked = board.plan.schedule, board.request.GET.get("trip", "")
    if asked in whole.trip_names:
        first = whole.first_visits[whole.trip_names.index(asked)]
        board = board.on_one_line(whole.line_names[whole.lines[first]])
    elif board.scope.counted.any():
        schedule, day = board.scope.schedule, board.results.first(board.scope)
        first = schedule.first_visits[latest_trip(day)]
        board = board.on_one_line(schedule.line_names[schedule.lines[first]])
    scope, schedule = board.scope, board.scope.schedule
    if not scope.counted.any():
        return board.nothing_selected()
    day = board.results.first(scope)
    is_chosen = asked in schedule.trip_names
    own = schedule.trip_names.index(asked) if is_chosen else latest_trip(day)
    visits = np.flatnonzero(schedule.trips == own)
    number = int(whole.trips[scope.visits[visits[0]]])

    [delays] = estimate(board.results.operations(scope), lambda each: each.delays[visits])
    parts, colour = board.results.motion_of(number), board.colour(board.usual_line)
    stops = [schedule.stop_names[stop] for stop in schedule.stops[visits]]
    rows = [
        {
            "stop": board.plan.outline.name(stop),
            "link": board.link("stop", stop=stop),
            "watch": not np.isnan(day.delays[visit])
            and board.watch(stop, trip=schedule.trip_names[own]),
            "due": schedule.due[visit],
            "is_missed": np.isnan([day.arrivals[visit], day.departures[visit]]).all(),
            "arrival": _clock(day.arrivals[visit]),
            "departure": _clock(day.departures[visit]),
            "delay": (day.delays[visit], None),
            "mean_delay": as_estimate(mean, half_width),
            "use": _use(day, int(visit)),
        }
        for stop, visit, mean, half_width in zip(
            stops, visits, delays.mean, delays.half_width, strict=True
        )
    ]
    label_at = labeller(schedule.trip_names[own], calls_of(board.plan.outline, day, visits))
    return board.page(
        "trip",
        line=board.usual_line,
        colour=colour,
        trip=schedule.trip_names[own],
        is_chosen=is_chosen,
        trip_choices=_trip_titles(board, scope),
        profiles=[_profile(board, part, colour, label_at) for part in parts],
        ever_arrives=not np.isnan(delays.mean[-1]),
        rows=rows,
        unknown=asked not in ("", *whole.trip_names) and f"trip {quoted(asked)}",
        replay=parts and board.link("replay", at=round(parts[0].in_service)),
    )


def _clock(seconds: float) -> str:
    return "–" if np.isnan(seconds) else format_clock(seconds)


def _use(day: Operation, visit: int) -> dict[str, int]:
    """Empty with no demand, and at a missed visit."""
    if day.loads is None or np.isnan(day.arrivals[visit]):
        return {}
    names = "boarded", "alighted", "load", "capacity", "refused"
    return {name: int(day.loads[name][visit]) for name in names}


def _profile(
    board: Dashboard, part: Row, colour: str, label_at: Callable[[float], str] | None
) -> Json:
    pieces = np.array([part.times, part.distances, part.speeds, part.accelerations])
    return speed_profile(board.plan.routes[part.route], part.length, pieces, colour, label_at)


def _trip_titles(board: Dashboard, scope: Scope) -> dict[str, str]:
    schedule, titles = scope.schedule, {}
    for name, *ends in zip(
        schedule.trip_names, schedule.first_visits, schedule.last_visits, strict=True
    ):
        first, last = board.names([schedule.stop_names[schedule.stops[end]] for end in ends])
        titles[name] = f"{format_clock(schedule.departures[ends[0]])[:-3]} {first} → {last}"
    return titles
