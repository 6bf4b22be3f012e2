"""A run's files to save."""

import json
from collections.abc import Callable, Iterable
from functools import partial

from django.http import HttpResponse, HttpResponseBase

from railcast.accounts.models import user_of
from railcast.dashboards.dashboard import Dashboard, dashboard_view
from railcast.dashboards.filtered_results import losses_of
from railcast.dashboards.workbook import workbook
from railcast.jobs.errands import made_by_a_worker
from railcast.pages.downloads import download
from railcast.refusals import RefusedError
from railcast.runs import files
from railcast.runs.models import Run
from railcast.runs.roads import roads_of
from railcast.scenarios.models import Right, Version
from simcore.kpis.scope import Selection

_SLOW_FILES = {"report.html": files.report_html, "results.xlsx": workbook}


def _from_a_worker(name: str, run: Run) -> bytes:
    """Has a worker make the file. It holds the scenario's name, so that is part of its key."""
    run.require_results(raw=name == "report.html")
    argument = json.dumps([run.id, name, run.version.scenario.name])
    return made_by_a_worker("result", run.version_id, argument, user=run.author_id)


def make_result_file(version: Version, argument: str) -> bytes:
    number, name, _ = json.loads(argument)
    if not (run := Run.objects.filter(id=number, version=version).first()):
        raise RefusedError("This run has been deleted.")
    return _SLOW_FILES[name](run)


FILES: dict[str, Callable[[Run], bytes | Iterable[bytes]]] = {
    **{name: partial(_from_a_worker, name) for name in _SLOW_FILES},
    "kpis.csv": files.kpis_csv,
    "stop_visits.csv": files.stop_visits_csv,
    "light_delays.csv": files.light_delays_csv,
    "road_kpis.csv": files.road_kpis_csv,
    "sensor_counts.csv": files.sensor_counts_csv,
}


@dashboard_view
def downloads(board: Dashboard) -> HttpResponse:
    visits = len(board.plan.scope.visits) * board.run.done
    can_edit, can_link = (
        not board.is_linked and scenario.allows(user_of(board.request), Right.EDIT)
        for scenario in (board.run.home, board.run.version.scenario)
    )
    return board.page(
        "downloads",
        visits=visits,
        has_lights=bool(losses_of(board.results, Selection()).at_lights),
        roads=roads_of(board.run),
        can_edit=can_edit,
        can_link=can_edit and can_link,
    )


def file_view(name: str) -> Callable[..., HttpResponseBase]:
    return dashboard_view(lambda board: download(name, FILES[name](board.run)))
