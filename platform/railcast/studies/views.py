"""A study's page, from its progress to its report, and what can be done with it."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.jobs.views import progress_of
from railcast.pages.confirming import confirmed_deletion
from railcast.pages.queries import whole_number
from railcast.refusals import RefusedError
from railcast.scenarios.models import Right
from railcast.studies.access import download_for, study_for
from railcast.studies.adopting import adopt_as_variant, adopt_as_version
from railcast.studies.forms import AdoptionForm, VariantForm
from railcast.studies.lifecycle import cancel_study, delete_study, stop_study
from railcast.studies.models import Study


@require_safe
def page(request: HttpRequest, study_id: int) -> HttpResponse:
    study = study_for(request, study_id)
    scenario = study.version.scenario
    can_edit = scenario.allows(user_of(request), Right.EDIT)
    context: dict[str, Any] = {"study": study, "scenario": scenario, "can_edit": can_edit}
    if study.clash:
        return redirect(f"{study.get_tab_url()}?like={study.id}")
    if study.status != Study.Status.DONE:
        return render(request, "studies/unfinished.html", context | {"job": study})
    if study.kind == Study.Kind.CALIBRATION:
        place = whole_number(request, "interval") or 0
        context["place"] = place if 0 <= place < len(study.report["intervals"]) else 0
    context["findings_link"] = study.version.findings_url
    return render(request, f"studies/{study.kind}.html", context | {"report": study.report})


@require_safe
def progress(request: HttpRequest, study_id: int) -> HttpResponse:
    return progress_of(request, study_for(request, study_id), "studies/progress.html")


@require_POST
def stop(request: HttpRequest, study_id: int) -> HttpResponse:
    study = study_for(request, study_id, Right.EDIT)
    stop_study(study)
    return redirect(study)


@require_POST
def cancel(request: HttpRequest, study_id: int) -> HttpResponse:
    study = study_for(request, study_id, Right.EDIT)
    cancel_study(study)
    return redirect(study)


@require_POST
def make_version(request: HttpRequest, study_id: int) -> HttpResponse:
    study, form = study_for(request, study_id, Right.EDIT), AdoptionForm(request.POST)
    after = form.cleaned_data["after"] if form.is_valid() else study.version.number
    try:
        return redirect(adopt_as_version(study, user_of(request), after).scenario)
    except RefusedError as refusal:
        messages.error(request, f"Nothing was changed. {refusal}")
        return redirect(study)


@require_POST
def make_variant(request: HttpRequest, study_id: int) -> HttpResponse:
    study, form = study_for(request, study_id), VariantForm(request.POST)
    which = form.cleaned_data if form.is_valid() else {}
    variant = adopt_as_variant(study, user_of(request), **which)
    if study.kind == Study.Kind.OPTIMISATION:
        advice = "Take back any change that you do not want, and compare it."
    elif study.kind == Study.Kind.CAPACITY:
        advice = "Compare it to see what that does to the day."
    else:
        return redirect(variant.scenario)
    messages.success(request, f"{variant.change} {advice}")
    return redirect("what-if", variant.scenario_id, variant.number)


@require_safe
def file(request: HttpRequest, study_id: int, file_name: str) -> HttpResponseBase:
    return download_for(request, study_id, file_name)


def delete(request: HttpRequest, study_id: int) -> HttpResponse:
    study = study_for(request, study_id, Right.EDIT)
    loss = "Its report goes with it. Versions and variants that were made of it stay."
    return confirmed_deletion(
        request, study, f"the {study.noun}", loss, lambda: delete_study(study), study.get_tab_url()
    )
