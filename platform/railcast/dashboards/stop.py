"""One stop: through the day, and line by line."""

from dataclasses import replace

import numpy as np
from django.http import HttpResponse

from railcast.dashboards.dashboard import Dashboard, of_stop_visits
from railcast.dashboards.filtered_results import kpis_of, losses_of
from railcast.dashboards.loss_rows import ranked_losses
from simcore.charts.figure import NO_LINE_COLOUR
from simcore.charts.labels import LABELS
from simcore.charts.line_and_stop import StopCharts
from simcore.findings import quoted
from simcore.results.headline import on_time

_KPIS = (
    "punctuality",
    "delay_mean",
    "prdm",
    "excess_wait",
    "combined_wait",
    "halting_time",
    "running_time",
)


@of_stop_visits
def stop(board: Dashboard) -> HttpResponse:
    """The page of the stop that the URL names, or else of the busiest."""
    if not board.scope.counted.any():
        return board.nothing_selected()
    schedule, titles = board.scope.schedule, board.plan.stop_titles
    visits = np.bincount(schedule.stops[board.scope.counted])
    served = {schedule.stop_names[number] for number in np.flatnonzero(visits)}
    asked = board.request.GET.get("stop", "")
    stop = asked if asked in titles else schedule.stop_names[visits.argmax()]
    choices = {key: title for key, title in titles.items() if key in served or key == stop}
    if stop not in served:
        return board.page("stop", stop=stop, title=titles[stop], stop_choices=choices)

    selection = replace(board.selection, stop=stop)
    scope, kpis = board.plan.scope.narrowed(selection), kpis_of(board.results, selection)
    colour = board.colour(selection.line) if selection.line else NO_LINE_COLOUR
    by, total_title = ("gained", None) if board.run.is_observed else ("taken", "Taken")
    charts = StopCharts(scope, board.results.operations(scope), colour, board.source)
    return board.page(
        "stop",
        stop=stop,
        title=titles[stop],
        stop_choices=choices,
        unknown=asked not in ("", stop) and f"stop {quoted(asked)}",
        watch=board.watch(stop),
        answer=on_time(kpis, scope.at),
        kpis=kpis,
        tile_kpis=_KPIS,
        by_hour={
            LABELS[kpi].title: charts.by_hour(kpi)
            for kpi in ("punctuality", "delay_mean")
            if kpis.get(kpi)
        },
        distributions=charts.histograms,
        losses=ranked_losses(board, losses_of(board.results, selection).of_legs, by, 10),
        total_title=total_title,
        table_kpis=_KPIS,
    )
