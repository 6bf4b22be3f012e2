"""The road traffic's page."""

from django.http import HttpResponse

from railcast.dashboards.dashboard import Dashboard, dashboard_view
from railcast.dashboards.parts import cells
from railcast.pages.queries import chosen, typed_text
from railcast.runs.roads import roads_of
from simcore.results.roads import SHOWN_ROAD_KPIS


@dashboard_view
def roads(board: Dashboard) -> HttpResponse:
    if not (found := roads_of(board.run)):
        return board.page("no_roads")
    kpi, street = chosen(board.request, "kpi", SHOWN_ROAD_KPIS), typed_text(board.request, "street")
    return board.page(
        "roads",
        roads=found,
        tiles=cells(found.kpis, SHOWN_ROAD_KPIS),
        kpi=kpi,
        kpi_choices=SHOWN_ROAD_KPIS,
        map=found.map(kpi, board.plan.outline.track),
        street=street,
        sections=[
            (row, cells(found.kpis, SHOWN_ROAD_KPIS, stop=row.section))
            for row in (found.named(street) if street else found.worst)
        ],
        sensors=[(row, found.kpis.get("flow", stop=row.section)) for row in found.sensors],
    )
