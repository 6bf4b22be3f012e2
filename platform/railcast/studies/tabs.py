"""The pages of a scenario that start a study, and list the earlier ones."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.library.frame import framed
from railcast.pages.forms import refusals_shown_in
from railcast.pages.queries import whole_number
from railcast.runs.forms import stated_count
from railcast.scenarios.access import version_for
from railcast.scenarios.models import Right, Version
from railcast.studies.access import studies_of
from railcast.studies.forms import AdviceForm, CalibrationForm, CapacityForm, OptimisationForm
from railcast.studies.lifecycle import (
    start_advice,
    start_calibration,
    start_capacity,
    start_optimisation,
)
from railcast.studies.models import Study


@require_safe
def calibrations(request: HttpRequest, scenario_id: int) -> HttpResponse:
    version = version_for(request, scenario_id, None)
    form = CalibrationForm(None, version.scenario, whole_number(request, "observed"))
    return _tab(request, version, Study.Kind.CALIBRATION, form)


@require_POST
def calibrate(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    form = CalibrationForm(request.POST, version.scenario)
    if form.is_valid():
        with refusals_shown_in(form):
            return redirect(start_calibration(version, user_of(request), **form.cleaned_data))
    return _tab(request, version, Study.Kind.CALIBRATION, form)


@require_safe
def advice(request: HttpRequest, scenario_id: int) -> HttpResponse:
    return _tab(
        request, version_for(request, scenario_id, None), Study.Kind.ADVICE, AdviceForm(None)
    )


@require_POST
def advise(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version, form = version_for(request, scenario_id, number, Right.EDIT), AdviceForm(request.POST)
    if form.is_valid():
        options = form.cleaned_data | {"on_time_starts": form.cleaned_data["on_time_starts"] / 100}
        options["replications"] = stated_count(form)
        with refusals_shown_in(form):
            return redirect(start_advice(version, user_of(request), **options))
    return _tab(request, version, Study.Kind.ADVICE, form)


@require_safe
def capacity(request: HttpRequest, scenario_id: int) -> HttpResponse:
    version = version_for(request, scenario_id, None)
    return _tab(request, version, Study.Kind.CAPACITY, CapacityForm(None, version))


@require_POST
def measure_capacity(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    form = CapacityForm(request.POST, version)
    if form.is_valid():
        options: dict[str, Any] = form.cleaned_data | {"replications": stated_count(form)}
        with refusals_shown_in(form):
            return redirect(start_capacity(version, user_of(request), **options))
    return _tab(request, version, Study.Kind.CAPACITY, form)


@require_safe
def optimisation(request: HttpRequest, scenario_id: int) -> HttpResponse:
    version = version_for(request, scenario_id, None)
    earlier = studies_of(version.scenario).filter(kind=Study.Kind.OPTIMISATION)
    like = earlier.filter(id=whole_number(request, "like") or 0).first()
    form = OptimisationForm(None, version, like)
    return _tab(request, version, Study.Kind.OPTIMISATION, form, like=like)


@require_POST
def optimise(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    form = OptimisationForm(request.POST, version)
    if form.is_valid():
        with refusals_shown_in(form):
            return redirect(start_optimisation(version, user_of(request), **form.arguments()))
    return _tab(request, version, Study.Kind.OPTIMISATION, form)


def _tab(
    request: HttpRequest, version: Version, kind: str, form: forms.Form, **more: object
) -> HttpResponse:
    studies = studies_of(version.scenario).filter(kind=kind)
    return framed(request, version, kind, form=form, studies=studies, **more)
