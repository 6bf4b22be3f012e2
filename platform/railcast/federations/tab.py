"""A scenario's tab that shows its federation, starts it, and lists the earlier co-simulations."""

from pathlib import PurePosixPath

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.embedded.fmus import installed_fmus, is_fmu_name
from railcast.federations.access import cosimulations_of
from railcast.federations.checking import check_federation
from railcast.federations.exporting import fmu_download
from railcast.federations.forms import CosimulationForm
from railcast.federations.lifecycle import plan_to_start, start_cosimulation
from railcast.federations.plan_wording import case_in_words, link_in_words, values_in_words
from railcast.library.frame import framed
from railcast.pages.forms import refusals_shown_in
from railcast.scenarios.access import version_for
from railcast.scenarios.models import Right, Version
from simcore.cosim.plan import Plan
from simcore.inputs.files.recognition import FEDERATION


@require_safe
def federation(request: HttpRequest, scenario_id: int) -> HttpResponse:
    return _tab(request, version_for(request, scenario_id, None))


@require_POST
def start(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    form = CosimulationForm(request.POST, plan_to_start(version))
    if form.is_valid():
        with refusals_shown_in(form):
            return redirect(start_cosimulation(version, user_of(request), **form.cleaned_data))
    return _tab(request, version, form)


@require_safe
def export(request: HttpRequest, scenario_id: int, number: int) -> HttpResponseBase:
    return fmu_download(version_for(request, scenario_id, number))


def _tab(
    request: HttpRequest, version: Version, form: CosimulationForm | None = None
) -> HttpResponse:
    check, installed = check_federation(version), installed_fmus()
    plan = check.plan or Plan()
    named = dict.fromkeys(each.fmu for each in plan.federate if each.fmu)
    uploads = {
        PurePosixPath(file.name).name: file.content_id
        for file in version.files.filter(name__iendswith=".fmu")
    }
    return framed(
        request,
        version,
        "federation",
        check=check,
        file=version.files.filter(role=FEDERATION).first(),
        form=form or CosimulationForm(None, plan),
        federates=[(each, values_in_words(each.parameters)) for each in plan.federate],
        links=[(link, link_in_words(link)) for link in plan.link],
        cases=list(map(case_in_words, plan.cases)),
        installed=list(installed),
        # They go into a command that an administrator may paste into a shell.
        lacking=[name for name in named if name not in installed and is_fmu_name(name)],
        uploads=list(uploads),
        differing=[n for n in uploads if n in installed and installed[n].digest != uploads[n]],
        cosimulations=cosimulations_of(version.scenario),
    )
