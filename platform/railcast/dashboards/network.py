"""The network's pages: the answer with its map, and where time is lost."""

from django.http import HttpResponse
from django.shortcuts import redirect

from railcast.dashboards.dashboard import Dashboard, dashboard_view, of_trams
from railcast.dashboards.loss_rows import ranked_losses
from railcast.pages.queries import chosen
from railcast.runs.reading import disruption_cost_of
from simcore.charts.junction_map import junction_map, without_lights
from simcore.charts.lost_time import causes_of
from simcore.results.headline import (
    HEADLINE_KPIS,
    TABLE_KPIS,
    on_time,
    worst_loss,
)
from simcore.results.roads import journey_in_words


@dashboard_view
def overview(board: Dashboard) -> HttpResponse:
    if not board.plan.has_trams:
        return redirect(board.address("roads"))
    if not board.scope.counted.any():
        return board.nothing_selected()
    run, kpis = board.run, board.kpis
    worst = worst_loss(board.losses.of_lines, kpis)
    return board.page(
        "overview",
        kpis=kpis,
        on_time=on_time(kpis, board.scope.at),
        worst=worst,
        worst_link=worst and f"{board.link('losses', line=worst.line)}#{board.row_of(worst)}",
        journey=run.has_roads and journey_in_words(run.headline),
        riding=run.demand and not board.covers and run.demand.in_words(kpis),
        fleet=board.plan.fleet,
        fewest_vehicles=(run.headline.get("vehicles") or [None])[0],
        totals=board.totals,
        tile_kpis=HEADLINE_KPIS,
        disruption_cost=disruption_cost_of(run),
        can_watch=not run.is_expired,
        map_kpis=run.shown_kpi_names,
        kpi=chosen(board.request, "kpi", run.shown_kpi_names),
        stop_link=lambda stop: board.link("stop", stop=stop),
        losses=ranked_losses(board, board.losses.of_legs, "gained", 5),
        table_kpis=TABLE_KPIS,
    )


@of_trams
def losses(board: Dashboard) -> HttpResponse:
    if not board.scope.counted.any():
        return board.nothing_selected()
    found, plan = board.losses, board.plan
    causes, lights = causes_of(found.of_legs), found.at_lights
    # An older run has no list of lights, and shows them among its junctions.
    junctions = without_lights(found.at_junctions, plan.junctions) if lights else found.at_junctions
    rankings = {"gained": "Delay gained", **causes}
    by = "gained" if board.run.is_observed else chosen(board.request, "by", list(rankings))
    return board.page(
        "losses",
        by=by,
        total_title=causes.get(by),
        rankings=rankings,
        worst=ranked_losses(board, found.of_legs, "gained", 1),
        losses=ranked_losses(board, found.of_legs, by, 15),
        junctions=[(plan.junctions[loss.junction], loss) for loss in junctions[:8]],
        map=junction_map(plan.outline, plan.junctions, junctions),
        lights=lights,
    )
