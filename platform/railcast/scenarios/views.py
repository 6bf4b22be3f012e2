"""A scenario's page: what was understood of it, and the way to a run."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from railcast.accounts.models import user_of
from railcast.health import is_stranded
from railcast.runs.forms import RunForm
from railcast.runs.models import Run
from railcast.scenarios import atlas
from railcast.scenarios.access import scenario_for, version_for
from railcast.scenarios.forms import NameForm
from railcast.scenarios.models import Right, Version
from railcast.scenarios.versions import delete_scenario
from simcore.charts.survey_map import survey_map
from simcore.names import natural_order


def scenario(request: HttpRequest, scenario_id: int, number: int | None = None) -> HttpResponse:
    return scenario_page(request, version_for(request, scenario_id, number))


def scenario_page(request: HttpRequest, version: Version, **more: object) -> HttpResponse:
    scenario, user = version.scenario, user_of(request)
    findings = version.listed_findings()
    files = {file.name: file for file in version.files.all()}
    context = {
        "scenario": scenario,
        "version": version,
        "newest": scenario.versions.latest(),
        "files": files.values(),
        "findings": [(finding, files.get(finding.file or "")) for finding in findings],
        "severities": dict(Counter(finding.severity for finding in findings)),
        "runs": Run.objects.filter(version__scenario=scenario).listed()[:20],
        "run_form": RunForm(),
        "can_edit": scenario.allows(user, Right.EDIT),
        "can_manage": scenario.allows(user, Right.MANAGE),
    }
    return render(request, "scenarios/scenario.html", context | _network(request, version) | more)


def status(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number)
    if version.status != Version.Status.CHECKING:
        return HttpResponseClientRefresh()
    return render(request, "scenarios/checking.html", {"is_stranded": is_stranded(version.created)})


@require_POST
def rename(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario, form = scenario_for(request, scenario_id, Right.EDIT), NameForm(request.POST)
    if form.is_valid():
        scenario.name = form.cleaned_data["name"]
        scenario.save(update_fields=["name", "changed"])
    return redirect(scenario)


def delete(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario = scenario_for(request, scenario_id, Right.MANAGE)
    if request.method == "POST":
        delete_scenario(scenario)
        messages.success(request, f"“{scenario}” is deleted.")
        return redirect("library")
    runs = Run.objects.filter(version__scenario=scenario).count()
    return render(request, "scenarios/delete.html", {"scenario": scenario, "runs": runs})


def _network(request: HttpRequest, version: Version) -> dict[str, Any]:
    generation = version.generations.only("facts", "version").order_by("id").last()
    if not generation or not (survey := atlas.survey_of(generation.id)):
        return {}
    junctions = atlas.junctions_of(generation.id)
    routes = sorted(
        atlas.routes_of(generation.id), key=lambda r: (natural_order(r.line), -r.trips, r.name)
    )
    route = next((each for each in routes if each.name == request.GET.get("route")), None)
    return {
        "facts": generation.facts,
        "routes": routes,
        "route": route,
        "map": survey_map(survey, junctions, version.listed_findings(), route),
    }
