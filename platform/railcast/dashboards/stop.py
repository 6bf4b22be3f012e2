"""One stop: through the day, and line by line."""

from dataclasses import replace

import numpy as np
from django.http import HttpResponse

from railcast.dashboards.dashboard import Dashboard, of_stop_visits
from railcast.dashboards.distributions import with_histograms
from railcast.dashboards.filtered_results import kpis_of, losses_of
from railcast.dashboards.loss_rows import ranked_losses
from simcore.charts.by_hour import hourly_bars
from simcore.charts.figure import NO_LINE_COLOUR
from simcore.charts.labels import LABELS
from simcore.findings import quoted
from simcore.kpis import histograms
from simcore.kpis.profiles import DELAY, PUNCTUALITY, ByHour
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
_DISTRIBUTIONS = {
    "Headway within a line": histograms.headways,
    "Halting time": histograms.halting_times,
    "Running time from the stop before": histograms.running_times,
}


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
    by_hour = ByHour(scope, np.zeros_like(scope.visits), 1)
    distributions, [hourly] = with_histograms(board, scope, _DISTRIBUTIONS, colour, by_hour)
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
            LABELS[kpi].title: hourly_bars(
                by_hour.hours, LABELS[kpi], hourly.mean[row, 0], hourly.half_width[row, 0], colour
            )
            for kpi, row in (("punctuality", PUNCTUALITY), ("delay_mean", DELAY))
            if kpis.get(kpi)
        },
        distributions=distributions,
        losses=ranked_losses(board, losses_of(board.results, selection).of_legs, by, 10),
        total_title=total_title,
        table_kpis=_KPIS,
    )
