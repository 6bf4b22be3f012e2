"""The dashboard that lays a run beside observed operation."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from railcast.dashboards.dashboard import Dashboard
from railcast.observations.access import sets_of
from railcast.observations.agreement import Agreement, Gap, have_one_timetable
from railcast.pages.queries import chosen
from railcast.runs.access import run_for
from railcast.runs.models import Run
from railcast.runs.reading import Results
from simcore.calibration.gaps import CLOSE_PUNCTUALITY, POOR_PUNCTUALITY
from simcore.charts.line_and_stop import LINE_DISTRIBUTIONS, direction_name
from simcore.charts.side_by_side import delays_together, shares_together
from simcore.kpis.histograms import Histogram
from simcore.kpis.profiles import AlongLines
from simcore.results.changes import LINE_KPIS
from simcore.results.headline import HEADLINE_KPIS
from simcore.results.trust.verdict import Trust


@require_safe
def side_by_side(request: HttpRequest, run_id: int) -> HttpResponse:
    run = run_for(request, run_id)
    if run.status != Run.Status.DONE or run.is_observed:
        return redirect(run)
    board = Dashboard(request, run)
    if not board.plan.has_trams:
        return board.page("no_trams")
    if run.is_expired:
        return board.page("expired")
    sets = {str(each.id): each for each in sets_of(run.version.scenario) if each.run}
    if not sets:
        return board.page("side_by_side")
    key = chosen(request, "observed", list(sets))
    observed = sets[key]
    assert observed.run
    trust = Trust.of_parts({"in the run": run.trust, "in the observed data": observed.trust})
    context: dict[str, Any] = {"sets": sets, "key": key, "observed": observed, "trust": trust}
    results = Results.of(observed.run)
    if not observed.run.is_expired and have_one_timetable(results, board.results):
        if not board.scope.counted.any():
            return board.nothing_selected()
        context |= _figures(board, Agreement(results, board.results, board.scope))
    return board.page("side_by_side", **context)


def judgement_of(punctuality: Gap) -> str:
    """Weighs the gap as a calibration does, since many days make even a small one clear."""
    difference, half_width = punctuality.difference
    if half_width is None:
        return "It takes more days and replications to tell a gap from chance."
    if punctuality.verdict == "no clear gap":
        return "The gap may be chance."
    size = abs(difference)
    fit = "close" if size <= CLOSE_PUNCTUALITY else "rough" if size <= POOR_PUNCTUALITY else "poor"
    gap = f"{100 * size:.1f} points {punctuality.verdict}"
    return f"The model’s punctuality is {gap}, which is a {fit} fit."


def _figures(board: Dashboard, agreement: Agreement) -> dict[str, Any]:
    if not (punctuality := agreement.gap("punctuality")):
        return {"is_unrecorded": True}
    lines = [
        (line, board.colour(line), [agreement.gap(kpi, line) for kpi in LINE_KPIS])
        for line in agreement.lines
    ]
    return {
        "punctuality": punctuality,
        "judgement": judgement_of(punctuality),
        "coverage": round(100 * agreement.coverage),
        "gaps": agreement.gaps(HEADLINE_KPIS),
        "line_kpis": LINE_KPIS,
        "lines": lines,
        **_charts(board.on_one_line(agreement.lines[0]), agreement.observed),
    }


def _charts(board: Dashboard, observed: Results) -> dict[str, Any]:
    scope, sample = board.scope, board.results.first(board.scope)
    bins = {
        title: Histogram(scope, durations, sample, observed.first(scope))
        for title, durations in LINE_DISTRIBUTIONS.items()
    }
    agreement = Agreement(observed, board.results, scope)
    profiles, *shares = agreement.estimates(AlongLines(scope), *bins.values())
    return {
        "line": board.usual_line,
        "profiles": [
            (
                direction_name(board.plan.outline, direction),
                delays_together(board.names(direction.stops), profiles, direction.calls),
            )
            for direction in board.directions(most=2)
        ],
        "distributions": {
            title: shares_together(title, each, sides)
            for (title, each), sides in zip(bins.items(), shares, strict=True)
            if (sides[0].mean > 0).any()
        },
    }
