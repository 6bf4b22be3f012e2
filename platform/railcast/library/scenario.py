"""A scenario's first page: what was understood of it, and the way to a run."""

from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from railcast.accounts.models import user_of
from railcast.comparisons.models import Sweep
from railcast.health import is_stranded
from railcast.library.frame import framed
from railcast.library.remedies import Button, Remedies, url_of
from railcast.pages.forms import refusals_shown_in
from railcast.runs.forms import RunForm
from railcast.runs.lifecycle import start_run
from railcast.runs.models import Run
from railcast.scenarios import atlas
from railcast.scenarios.access import version_for
from railcast.scenarios.models import File, Right, Version, purpose_of
from railcast.scenarios.rows import missing_tables
from railcast.scenarios.sheets import file_of
from railcast.scenarios.stored_edits import edits_of, tell_edits
from simcore.charts.survey_map import survey_map
from simcore.findings import Finding
from simcore.names import natural_order
from simcore.results.finding_groups import Group, grouped
from simcore.results.fleet import Fleet
from simcore.results.footing import assumptions_among

_RUNS_LISTED = 5
_MARGIN = 150  # m of map round a group's places


@require_safe
def scenario(request: HttpRequest, scenario_id: int, number: int | None = None) -> HttpResponse:
    return scenario_page(request, version_for(request, scenario_id, number))


def scenario_page(request: HttpRequest, version: Version, **more: object) -> HttpResponse:
    user, findings = user_of(request), version.listed_findings()
    assumed = assumptions_among(findings) if version.is_typical else []  # they have their own list
    files, found = list(version.files.all()), grouped([f for f in findings if f not in assumed])
    may_mend = version.is_newest and version.scenario.allows(user, Right.EDIT)
    remedies = Remedies(version, files, may_mend=may_mend)
    runs = (
        Run.objects.visible_to(user)
        .simulated()
        .filter(home=version.scenario, version__scenario=version.scenario)
    )
    context = {
        "files": files,
        "found": found,
        "groups": [
            (
                group,
                _view_of(group),
                _listed(group, files, remedies),
                remedies.of_all(group.findings),
            )
            for group in found.groups
        ],
        "missing_tables": {role: purpose_of(role) for role in missing_tables(version)},
        "severities": found.counts,
        "edits": tell_edits(version, edits_of(version)),
        "sweep": Sweep.objects.visible_to(user).filter(scenario=version.scenario).first(),
        "runs": runs.listed()[:_RUNS_LISTED],
        "run_form": RunForm(),
    }
    return framed(request, version, "scenario", **(context | _network(request, version) | more))


@require_safe
def status(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number)
    if version.status != Version.Status.CHECKING:
        return HttpResponseClientRefresh()
    return render(request, "library/checking.html", {"is_stranded": is_stranded(version.created)})


@require_POST
def start(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version, form = version_for(request, scenario_id, number, Right.EDIT), RunForm(request.POST)
    if form.is_valid():
        with refusals_shown_in(form):
            return redirect(start_run(version, user_of(request), form.options()))
    return scenario_page(request, version, run_form=form)


def _view_of(group: Group) -> dict[str, object] | None:
    """The centre and radius of a map view of the group's places. None if it has under two."""
    points = np.array([(each.x, each.y) for each in group.findings if each.x is not None])
    if len(points) < 2:
        return None
    low, high = points.min(axis=0), points.max(axis=0)
    x, y = ((low + high) / 2).tolist()
    return {"x": x, "y": y, "reach": f"{max(high - low) / 2 + _MARGIN:.0f}"}


def _listed(
    group: Group, files: list[File], remedies: Remedies
) -> list[tuple[Finding, str | None, list[Button]]]:
    links = (_link_to_row(finding, files) for finding in group.findings)
    return list(zip(group.findings, links, remedies.of_each(group.findings), strict=True))


def _link_to_row(finding: Finding, files: list[File]) -> str | None:
    file = file_of(finding, files) if finding.row else None
    return url_of("file", file, finding, row=finding.row) if file else None


def _network(request: HttpRequest, version: Version) -> dict[str, Any]:
    generation = version.generations.only("facts", "version").order_by("id").last()
    if not generation or not (survey := atlas.survey_of(generation.id)):
        return {}
    routes = sorted(
        (route for route in atlas.routes_of(generation.id) if route.trips),
        key=lambda r: (natural_order(r.line), -r.trips, natural_order(r.name)),
    )
    route = next((each for each in routes if each.name == request.GET.get("route")), None)
    junctions, fleet = atlas.junctions_of(generation.id), Fleet(**generation.facts["fleet"])
    streets = atlas.streets_of(generation.id)
    return {
        "facts": generation.facts,
        "fleet": fleet.vehicles
        and fleet.in_words(generation.facts["trips"], generation.facts.get("fewest_vehicles")),
        "routes": routes,
        "route": route,
        "map": survey_map(survey, junctions, version.listed_findings(), route, streets),
    }
