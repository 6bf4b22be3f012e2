"""The network's pages: the answer with its map, and where time is lost."""

from django.http import HttpResponse
from django.shortcuts import redirect

from railcast.dashboards.dashboard import Dashboard, dashboard_view, of_trams
from railcast.dashboards.parts import cells, ranked_losses
from railcast.pages.queries import chosen
from railcast.runs.reading import disruption_cost_of
from simcore.charts.junction_map import junction_map, light_map, without_lights
from simcore.charts.labels import LABELS
from simcore.charts.lost_time import causes_of
from simcore.charts.network_map import network_map
from simcore.kpis.calculator import KPIS
from simcore.results.headline import (
    HEADLINE_KPIS,
    TABLE_KPIS,
    is_least_punctual,
    level_with,
    on_time,
    worst_loss,
)
from simcore.results.roads import journey_in_words
from simcore.results.wording import cause_sentence, lights_sentence, where_in_words

_LIGHTS_LISTED = 15


@dashboard_view
def overview(board: Dashboard) -> HttpResponse:
    if not board.plan.has_trams:
        return redirect(board.address("roads"))
    if not board.scope.counted.any():
        return board.nothing_selected()
    kpis, outline, kpi = board.kpis, board.plan.outline, chosen(board.request, "kpi", KPIS)
    worst, by_stop = worst_loss(board.losses.of_lines, kpis), kpis.by_stop(kpi)
    return board.page(
        "overview",
        answer=on_time(kpis, board.scope.at),
        journey=board.run.has_roads and journey_in_words(board.run.headline),
        roads_link=board.link("roads"),
        worst=worst,
        is_least_punctual=bool(worst and is_least_punctual(worst.line, kpis)),
        level=worst and level_with(worst.line, kpis),
        worst_where=worst and where_in_words(worst, outline.name),
        worst_cause=worst and cause_sentence(worst.cause),
        worst_link=worst and board.link("line", line=worst.line),
        worst_row_link=worst and f"{board.link('losses', line=worst.line)}#{board.row_of(worst)}",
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
        and network_map(
            outline,
            LABELS[kpi],
            by_stop,
            lambda stop: board.link("stop", stop=stop),
            board.run.trust.errors,
        ),
        losses=ranked_losses(board, board.losses.of_legs, "gained", 5),
        table_kpis=TABLE_KPIS,
        lines=[
            (line, board.colour(line), board.link("line", line=line), cells(kpis, TABLE_KPIS, line))
            for line in board.plan.schedule.line_names
            if kpis.is_served(line)
        ],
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
        lights=[
            (light, [(line, board.colour(line)) for line in light.lines])
            for light in lights[:_LIGHTS_LISTED]
        ],
        all_lights_link=board.address("downloads") + "light_delays.csv",
        light_count=len(lights),
        lights_in_words=lights and lights_sentence(lights),
        light_map=lights and light_map(plan.outline, lights),
    )
