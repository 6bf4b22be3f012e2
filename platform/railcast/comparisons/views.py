"""The pages of a comparison and of a sweep."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.comparisons.access import comparison_for, sweep_for
from railcast.comparisons.concluding import (
    changes_of,
    differences_csv,
    passenger_gains_csv,
    road_differences_csv,
    unmatched_csv,
)
from railcast.comparisons.models import Comparison, Sweep
from railcast.comparisons.reporting import report_html, report_of
from railcast.comparisons.starting import cancel_sweep, delete_comparison, edit_at
from railcast.pages.confirming import confirmed_deletion
from railcast.pages.downloads import download
from railcast.pages.queries import chosen
from railcast.runs.reading import Results, disruption_cost_of
from railcast.scenarios.models import Right
from railcast.scenarios.stored_edits import choices_of, describe_edits
from simcore.edits.demand import Demand
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import KPIS, STOP_KPIS, TRAM_KPIS
from simcore.kpis.passenger_hours import OF_ALL_JOURNEYS
from simcore.results.changes import OF_PASSENGERS
from simcore.results.passenger_answer import passenger_caveat
from simcore.results.passenger_gains import GAINS_FILE
from simcore.results.price import Price
from simcore.results.roads import SHOWN_ROAD_KPIS
from simcore.results.sweep_report import Best, SweepRow, SweepTable, ranked_by


@require_safe
def comparison(request: HttpRequest, comparison_id: int) -> HttpResponse:
    comparison = comparison_for(request, comparison_id)
    context: dict[str, object] = {
        "comparison": comparison,
        "can_edit": comparison.variant.home.allows(user_of(request), Right.EDIT),
    }
    if comparison.status == Comparison.Status.DONE:
        shown = report_of(comparison)
        kpis = shown.changes.mapped_kpis(STOP_KPIS if shown.changes.travelling else TRAM_KPIS)
        context |= shown.context() | {
            "cost": disruption_cost_of(comparison.variant),
            "findings_link": comparison.variant.version.findings_url,
            "map_kpis": kpis,
            "kpi": chosen(request, "kpi", kpis),
            "road_kpi": chosen(request, "road_kpi", SHOWN_ROAD_KPIS),
        }
    return render(request, "comparisons/comparison.html", context)


@require_safe
def differences(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    return download("differences.csv", differences_csv(comparison_for(request, comparison_id)))


@require_safe
def road_differences(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    found = comparison_for(request, comparison_id)
    return download("road_differences.csv", road_differences_csv(found))


@require_safe
def unmatched(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    return download("unmatched.csv", unmatched_csv(comparison_for(request, comparison_id)))


@require_safe
def passenger_gains(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    return download(GAINS_FILE, passenger_gains_csv(comparison_for(request, comparison_id)))


@require_safe
def report(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    return download("report.html", report_html(comparison_for(request, comparison_id)))


def delete(request: HttpRequest, comparison_id: int) -> HttpResponse:
    found = comparison_for(request, comparison_id, Right.EDIT)
    loss, home = "The runs that were made for it go with it.", found.variant.home
    return confirmed_deletion(
        request, found, "the comparison", loss, lambda: delete_comparison(found), home
    )


@require_safe
def sweep(request: HttpRequest, sweep_id: int) -> HttpResponse:
    sweep = sweep_for(request, sweep_id)
    is_active = sweep.is_active  # first, so that a page with an unfinished value goes on reloading
    variants = sweep.variants
    kpis = (variants and variants.kpis) or _kpis_of(sweep)
    kpi = chosen(request, "kpi", kpis)
    has_results = sweep.points.filter(status=Comparison.Status.DONE).exists()
    lines = Results.of(sweep.base).plan.schedule.line_names if has_results and kpi in KPIS else []
    line = chosen(request, "line", [ALL, *lines])
    table = variants.table(kpi) if variants and line == ALL else _table(sweep, kpi, line)
    best = table.best()
    context = {
        "sweep": sweep,
        "is_active": is_active,
        "variants": variants,
        "tables": [] if variants and is_active else [table],
        "best": best,
        "findings_link": sweep.base.version.findings_url,
        "caveat": _caveat(sweep, table, best) if best and kpi in OF_PASSENGERS else "",
        "kpi": kpi,
        "kpi_choices": kpis,
        "line": line,
        "lines": lines,
        "can_edit": sweep.scenario.allows(user_of(request), Right.EDIT),
    }
    return render(request, "comparisons/sweep.html", context)


@require_POST
def cancel(request: HttpRequest, sweep_id: int) -> HttpResponse:
    sweep = sweep_for(request, sweep_id, Right.EDIT)
    cancel_sweep(sweep)
    return redirect(sweep)


def _kpis_of(sweep: Sweep) -> list[str]:
    """The first is shown unless another is chosen."""
    choices = choices_of(sweep.base.version)
    first = ranked_by(None if sweep.names else edit_at(sweep, sweep.values[0]))[0]
    kpis = sorted(choices.kpis, key=lambda kpi: kpi != first)
    return [*OF_ALL_JOURNEYS, *kpis] if choices.has_demand else kpis


def _caveat(sweep: Sweep, table: SweepTable, best: Best) -> str:
    value = next(row.value for row in table.rows if row.name == best.name)
    return passenger_caveat(sweep.points.get(value=value).of_network)


def _table(sweep: Sweep, kpi: str, line: str) -> SweepTable:
    points = list(sweep.points.all().listed())
    if sweep.names:
        return SweepTable(kpi, "", [_row(point, point.name, kpi, line) for point in points])
    edits = [edit_at(sweep, point.value or 0.0) for point in points]
    names = describe_edits(sweep.base.version, edits)
    rows = [_row(*each, kpi, line) for each in zip(points, names, strict=True)]
    edit = edit_at(sweep, sweep.values[0])
    return SweepTable(kpi, edit.title_of(sweep.varied), rows, isinstance(edit, Demand))


def _row(point: Comparison, name: str, kpi: str, line: str) -> SweepRow:
    change, price, remark = None, None, point.error or "Running…"
    if point.status == Comparison.Status.DONE:
        changes = point.of_network if line == ALL else changes_of(point)
        change, remark = changes.of(kpi, line), ""
        price = Price.of(changes)
    link = point.get_absolute_url()
    return SweepRow(point.value or 0.0, name, point.variant.trust, change, remark, link, price)
