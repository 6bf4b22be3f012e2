"""The network's pages: the answer with its map, and where time is lost."""

from django.http import HttpResponse
from django.shortcuts import redirect

from railcast.dashboards.dashboard import Dashboard, dashboard_view, of_trams
from railcast.dashboards.parts import causes_of, cells, ranked_losses
from railcast.pages.queries import chosen
from railcast.runs.reading import disruption_cost_of
from simcore.charts.junction_map import junction_map
from simcore.charts.labels import LABELS
from simcore.charts.network_map import network_map
from simcore.kpis.calculator import KPIS
from simcore.results.headline import HEADLINE_KPIS, TABLE_KPIS, on_time, worst_loss
from simcore.results.roads import journey_in_words


@dashboard_view
def overview(board: Dashboard) -> HttpResponse:
    if not board.plan.has_trams:
        return redirect(board.address("roads"))
    if not board.scope.counted.any():
        return board.nothing_selected()
    kpis, outline, kpi = board.kpis, board.plan.outline, chosen(board.request, "kpi", KPIS)
    worst, by_stop = worst_loss(board.losses.of_lines, kpis), kpis.by_stop(kpi)
    shares = {line: kpis.mean("punctuality", line) or 0.0 for line in kpis.lines()}
    return board.page(
        "overview",
        answer=on_time(kpis),
        journey=board.run.has_roads and journey_in_words(board.run.headline),
        roads_link=board.link("roads"),
        worst=worst,
        is_least_punctual=bool(
            worst and len(shares) > 1 and shares[worst.line] == min(shares.values())
        ),
        worst_stops=worst and board.names([worst.before, worst.stop]),
        worst_link=worst and board.link("line", line=worst.line, direction=worst.direction),
        tiles=cells(kpis, HEADLINE_KPIS),
        fleet=""
        if board.run.is_observed
        else board.plan.fleet.in_words(len(board.plan.schedule.trip_names)),
        cost=disruption_cost_of(board.run),
        disruptions=[
            (each.title, board.link("replay", at=round(each.start)))
            for each in outline.lineside.disruptions
        ],
        kpi=kpi,
        kpi_choices=KPIS,
        map=by_stop
        and network_map(outline, LABELS[kpi], by_stop, lambda s: board.link("stop", stop=s)),
        losses=ranked_losses(board, board.losses.of_legs, "gained", 5),
        table_kpis=TABLE_KPIS,
        lines=[
            (line, board.colour(line), board.link("line", line=line), cells(kpis, TABLE_KPIS, line))
            for line in board.plan.schedule.line_names
            if kpis.get("punctuality", line)
        ],
    )


@of_trams
def losses(board: Dashboard) -> HttpResponse:
    if not board.scope.counted.any():
        return board.nothing_selected()
    found, plan, causes = board.losses, board.plan, causes_of(board.run)
    rankings = {"gained": "Delay gained", **causes}
    by = "gained" if board.run.is_observed else chosen(board.request, "by", list(rankings))
    return board.page(
        "losses",
        by=by,
        total_title=causes.get(by),
        rankings=rankings,
        worst=ranked_losses(board, found.of_legs, "gained", 1),
        losses=ranked_losses(board, found.of_legs, by, 15),
        junctions=[(plan.junctions[loss.junction], loss) for loss in found.at_junctions[:8]],
        map=junction_map(plan.outline, plan.junctions, found.at_junctions),
    )
