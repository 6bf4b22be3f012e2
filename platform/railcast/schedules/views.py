"""The pages of assessments."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.pages.confirming import confirmed_deletion
from railcast.pages.queries import whole_number
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right
from railcast.scenarios.stored_edits import choices_of
from railcast.schedules.access import assessment_for, assessments_for
from railcast.schedules.assessing import assess_now
from railcast.schedules.forms import AssessmentForm, ThresholdSet
from railcast.schedules.models import MOST_DAYS, Assessment, Outcome
from railcast.schedules.thresholds import Threshold, checks_of
from simcore.charts.figure import Json
from simcore.charts.series import series
from simcore.inputs.tables.rules import ALL
from simcore.kpis.passenger_hours import STRANDED

_USUAL = Threshold(kpi="punctuality", bound="at_least", value=0.9)
_OUTCOMES_PER_PAGE = 30


@require_safe
def assessments(request: HttpRequest) -> HttpResponse:
    return render(request, "schedules/assessments.html", {"assessments": assessments_for(request)})


@require_safe
def assessment(request: HttpRequest, assessment_id: int) -> HttpResponse:
    assessment = assessment_for(request, assessment_id)
    outcomes = assessment.outcomes.select_related(
        "version", "comparison__base", "comparison__variant"
    ).defer("comparison__base__losses", "comparison__variant__losses")
    # First, so that one which ends meanwhile still makes the page load again.
    running = outcomes.filter(status=Outcome.Status.RUNNING).first()
    page = Paginator(outcomes, _OUTCOMES_PER_PAGE).get_page(request.GET.get("page"))
    judged = [outcome for outcome in page if outcome.checks and not outcome.trust.is_unsound][::-1]
    latest = outcomes.exclude(status=Outcome.Status.RUNNING).first()
    thresholds, checks = assessment.listed_thresholds, latest.listed_checks if latest else []
    standing = checks_of(thresholds, checks)
    former = [check for check in checks if check.threshold not in thresholds]
    measured = {check.threshold.subject for outcome in judged for check in outcome.listed_checks}
    context = {
        "assessment": assessment,
        "latest": latest,
        "thresholds": list(zip(thresholds, standing, strict=True)),
        "former": former,
        "has_changed": bool(checks and (former or None in standing)),
        "running": running,
        "page": page,
        "trends": [
            (each, _trend(assessment, each, judged))
            for each in thresholds
            if each.subject in measured
        ],
        "can_edit": assessment.scenario.allows(user_of(request), Right.EDIT),
    }
    return render(request, "schedules/assessment.html", context)


def add(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario = scenario_for(request, scenario_id, Right.EDIT)
    days = min(max(whole_number(request, "recalibrate") or 0, 0), MOST_DAYS)
    new = Assessment(scenario=scenario, name=scenario.name, recalibrate_days=days)
    return _edit(request, new, [_USUAL])


def change(request: HttpRequest, assessment_id: int) -> HttpResponse:
    assessment = assessment_for(request, assessment_id, Right.EDIT)
    return _edit(request, assessment, assessment.listed_thresholds)


@require_POST
def run_now(request: HttpRequest, assessment_id: int) -> HttpResponse:
    return redirect(assess_now(assessment_for(request, assessment_id, Right.EDIT)).assessment)


def delete(request: HttpRequest, assessment_id: int) -> HttpResponse:
    found = assessment_for(request, assessment_id, Right.EDIT)
    name, loss = f"the assessment “{found.name}”", "Its trend goes with it. Its runs stay."
    return confirmed_deletion(request, found, name, loss, found.delete, "assessments")


def _edit(
    request: HttpRequest, assessment: Assessment, before: Sequence[Threshold]
) -> HttpResponse:
    choices = choices_of(assessment.scenario.versions.latest())
    lines, kpis = choices.lines, [*choices.kpis, *(each.kpi for each in before)]
    kpis += [STRANDED] if choices.has_demand else []
    lines += [each.line for each in before if each.line not in (ALL, *lines)]
    shown = [
        each.model_dump() | {"value": round(each.value * each.label.scale, 9)} for each in before
    ]
    form = AssessmentForm(request.POST or None, instance=assessment)
    rows = ThresholdSet(
        request.POST or None, initial=shown, form_kwargs={"lines": lines, "kpis": kpis}
    )
    if form.is_valid() and rows.is_valid():
        assessment.thresholds = [row.cleaned_data for row in rows if row.cleaned_data]
        assessment.author = user_of(request)
        return redirect(form.save())
    return render(
        request, "schedules/form.html", {"form": form, "rows": rows, "assessment": assessment}
    )


def _trend(assessment: Assessment, threshold: Threshold, outcomes: Sequence[Outcome]) -> Json:
    found = [
        next(
            (c.found for c in each.listed_checks if c.threshold.subject == threshold.subject), None
        )
        for each in outcomes
    ]
    times = [outcome.due.astimezone(ZoneInfo(assessment.time_zone)) for outcome in outcomes]
    forms = ("%-d %b", "%-d %b %H:%M", "%-d %b %Y %H:%M:%S")
    form = next((f for f in forms if len({format(t, f) for t in times}) == len(times)), forms[-1])
    level = {threshold.demand.capitalize(): (threshold.value, None)}
    return series("", [format(each, form) for each in times], threshold.label, found, level)
