"""One line: along its stops, and through the day."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse

from railcast.dashboards.dashboard import Dashboard, of_stop_visits
from railcast.dashboards.filter_wording import coverage_in_words
from railcast.dashboards.loss_rows import ranked_losses
from railcast.pages.queries import chosen
from simcore.charts.labels import LABELS
from simcore.charts.line_and_stop import PROFILE_ROWS, LineCharts
from simcore.kpis.directions import Direction
from simcore.kpis.profiles import AtCalls
from simcore.results.headline import HEADLINE_KPIS, KpiLookup, on_time

_STOP_KPIS = ("punctuality", "delay_mean", "prdm", "halting_time", "running_time")


@of_stop_visits
def line(board: Dashboard) -> HttpResponse:
    board = board.on_one_line()
    name, scope = board.usual_line, board.scope
    if not scope.counted.any():
        return board.nothing_selected()
    colour = board.colour(name)
    at_calls, days = AtCalls(scope), board.results.operations(scope)
    charts = LineCharts(scope, days, board.plan.outline, colour, board.source, at_calls)
    by_call = KpiLookup(at_calls.frame(*charts.others))
    kpi = chosen(board.request, "kpi", list(PROFILE_ROWS))
    table_kpis = (*_STOP_KPIS, "load", "denied") if board.run.passengers else _STOP_KPIS

    def section(direction: Direction) -> dict[str, Any]:
        stops, calls = board.names(direction.stops), direction.calls
        number = board.number_of(direction)
        return {
            "name": board.direction_title(direction),
            "covers": coverage_in_words(board.plan, replace(board.selection, direction=number)),
            "delay": charts.profile(direction, "delay_mean"),
            "punctuality": charts.profile(direction, "punctuality"),
            "heat": charts.heat_map(direction, kpi),
            "loads": board.run.passengers and board.link("passengers", direction=number),
            "stops": [
                (
                    title,
                    board.link("stop", stop=stop),
                    board.watch(stop, direction=number),
                    [(each, by_call.get(each, stop=str(call))) for each in table_kpis],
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
        totals=board.totals,
        tile_kpis=HEADLINE_KPIS,
        directions=[section(direction) for direction in board.directions(most=2)],
        has_more_directions=len(board.directions(most=3)) > 2,
        kpi=kpi,
        heat_title=f"{LABELS[kpi].title} at each stop in each hour",
        kpi_choices=PROFILE_ROWS,
        distributions=charts.histograms,
        table_kpis=table_kpis,
    )
