"""The first replication's station tracks and decisions."""

from itertools import groupby
from operator import itemgetter

from django.core.paginator import Paginator
from django.http import HttpResponse

from railcast.dashboards.dashboard import Dashboard, of_stop_visits
from railcast.runs.models import DispatchLog
from simcore.charts.occupation import occupation_chart
from simcore.findings import counted

POLICIES = {
    "planned": "waiting for the planned track",
    "priority": "the priority lists",
    "nested": "nested simulation",
}
_UNITS = {
    "swdi": "SWDI in s",
    "delay_mean": "summed delay in s",
    "punctuality": "visits not on time",
}
_PER_PAGE = 50


@of_stop_visits
def dispatching(board: Dashboard) -> HttpResponse:
    log, settings = DispatchLog.objects.filter(run=board.run).first(), board.run.dispatch
    if not log:
        return board.page("dispatching")
    if not board.scope.counted.any():
        return board.nothing_selected()
    schedule = board.scope.schedule
    trips, opens_at = (
        set(schedule.trip_names),
        float(schedule.departures[board.scope.counted].min()),
    )
    stays = [stay for stay in log.occupations if stay[1] in trips]
    choices = (choice for choice in log.decisions if choice["trip"] in trips)
    decisions = [list(rows) for _, rows in groupby(choices, itemgetter("decision"))]
    answer = f"{counted(sum(not stay[5] for stay in stays), 'vehicle')} took another track"
    if settings["policy"] == "nested":
        overruled = sum(not rows[0]["picked"] for rows in decisions)
        answer += (
            f", and {overruled:,} of {counted(len(decisions), 'decision')} went against the lists"
        )
    return board.page(
        "dispatching",
        answer=answer,
        policy=POLICIES[settings["policy"]],
        others={key: title for key, title in POLICIES.items() if key != settings["policy"]},
        chart=stays and occupation_chart(stays, board.plan.schedule.line_names, opens_at),
        page=Paginator(decisions, _PER_PAGE).get_page(board.request.GET.get("page")),
        unit=_UNITS.get(settings.get("criterion", "")),
    )
