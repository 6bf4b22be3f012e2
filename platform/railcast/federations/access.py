"""Looks up a co-simulation for a view, with the permissions of its scenario."""

from pathlib import PurePosixPath

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from railcast.accounts.models import user_of
from railcast.federations.models import Cosimulation
from railcast.pages.downloads import download, zipped
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right, Scenario


def cosimulation_for(request: HttpRequest, number: int, right: Right = Right.VIEW) -> Cosimulation:
    visible = Scenario.objects.allowing(user_of(request), Right.VIEW)
    found = get_object_or_404(_with_versions(), id=number, version__scenario__in=visible)
    scenario_for(request, found.version.scenario_id, right)
    return found


def cosimulations_of(scenario: Scenario) -> QuerySet[Cosimulation]:
    return _with_versions().filter(version__scenario=scenario)


def file_download(cosimulation: Cosimulation, name: str) -> HttpResponseBase:
    file = get_object_or_404(cosimulation.files.all(), name=name.replace("\0", ""))
    return download(PurePosixPath(name).name, file.content.read())


def zip_download(cosimulation: Cosimulation) -> HttpResponseBase:
    cosimulation.require_results()
    files = {file.name: file.content.read() for file in cosimulation.files.all()}
    return download(f"{cosimulation.version}, {cosimulation}.zip", zipped(files))


def _with_versions() -> QuerySet[Cosimulation]:
    return Cosimulation.objects.select_related("version")
