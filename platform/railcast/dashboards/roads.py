"""The road traffic's page."""

from django.http import HttpResponse

from railcast.dashboards.dashboard import Dashboard, dashboard_view
from railcast.pages.queries import chosen, typed_text
from railcast.runs.roads import roads_of
from simcore.results.roads import SHOWN_ROAD_KPIS


@dashboard_view
def roads(board: Dashboard) -> HttpResponse:
    if not (found := roads_of(board.run)):
        return board.page("no_roads")
    kpi, street = chosen(board.request, "kpi", SHOWN_ROAD_KPIS), typed_text(board.request, "street")
    return board.page("roads", roads=found, road_basis=found.basis(), kpi=kpi, street=street)
