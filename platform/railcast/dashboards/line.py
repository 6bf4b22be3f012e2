"""One line: along its stops, and through the day."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse

from railcast.dashboards.dashboard import Dashboard, of_stop_visits
from railcast.dashboards.distributions import with_histograms
from railcast.dashboards.filter_wording import coverage_in_words
from railcast.dashboards.loss_rows import ranked_losses
from railcast.pages.queries import chosen
from simcore.charts.by_hour import heat_map
from simcore.charts.delay_profile import delay_profile, punctuality_profile
from simcore.charts.labels import LABELS
from simcore.kpis import histograms
from simcore.kpis.directions import Direction
from simcore.kpis.profiles import DELAY, PUNCTUALITY, AlongLines, AtCalls, ByHour, Spread
from simcore.results.headline import HEADLINE_KPIS, KpiLookup, on_time

_HEAT_KPIS = {"delay_mean": DELAY, "punctuality": PUNCTUALITY}
_STOP_KPIS = ("punctuality", "delay_mean", "prdm", "halting_time", "running_time")
LINE_DISTRIBUTIONS = {
    "Headway": histograms.headways,
    "Halting time": histograms.halting_times,
    "Running time, end to end": histograms.trip_times,
}


@of_stop_visits
def line(board: Dashboard) -> HttpResponse:
    board = board.on_one_line()
    name, scope = board.usual_line, board.scope
    if not scope.counted.any():
        return board.nothing_selected()
    colour = board.colour(name)
    by_hour = ByHour(scope, scope.directions.call_of_visit, scope.directions.call_count)
    at_calls, spread = AtCalls(scope), Spread(scope)
    distributions, (along, hourly, of_calls) = with_histograms(
        board,
        scope,
        LINE_DISTRIBUTIONS,
        colour,
        AlongLines(scope),
        by_hour,
        at_calls,
        spread=spread,
    )
    by_call, band = KpiLookup(at_calls.frame(of_calls)), spread.bounds()
    kpi = chosen(board.request, "kpi", list(_HEAT_KPIS))

    def section(direction: Direction) -> dict[str, Any]:
        stops, calls = board.names(direction.stops), direction.calls
        number = board.number_of(direction)
        heat = (each[_HEAT_KPIS[kpi], calls] for each in (hourly.mean, hourly.half_width))
        return {
            "name": board.direction_title(direction),
            "covers": coverage_in_words(board.plan, replace(board.selection, direction=number)),
            "delay": delay_profile(stops, along, band, calls, scope.late, colour),
            "punctuality": punctuality_profile(stops, along, calls, colour),
            "heat": heat_map(stops, by_hour.hours, LABELS[kpi], *heat),
            "stops": [
                (
                    title,
                    board.link("stop", stop=stop),
                    board.watch(stop, direction=number),
                    [(each, by_call.get(each, stop=str(call))) for each in _STOP_KPIS],
                )
                for call, (stop, title) in enumerate(
                    zip(direction.stops, stops, strict=True), calls.start
                )
                if by_call.is_served(stop=str(call))
            ],
        }

    return board.page(
        "line",
        line=name,
        colour=colour,
        answer=on_time(board.kpis, scope.at),
        worst=ranked_losses(board, board.losses.of_legs, "gained", 1),
        kpis=board.kpis,
        tile_kpis=HEADLINE_KPIS,
        directions=[section(direction) for direction in board.directions(most=2)],
        has_more_directions=len(board.directions(most=3)) > 2,
        kpi=kpi,
        heat_title=f"{LABELS[kpi].title} at each stop in each hour",
        kpi_choices=_HEAT_KPIS,
        distributions=distributions,
        table_kpis=_STOP_KPIS,
    )
