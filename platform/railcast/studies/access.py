"""Looks up a study for a view, with the permissions of its scenario."""

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from railcast.accounts.models import user_of
from railcast.pages.downloads import download
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right, Scenario
from railcast.studies.models import Study


def study_for(request: HttpRequest, study_id: int, right: Right = Right.VIEW) -> Study:
    visible = Scenario.objects.allowing(user_of(request), Right.VIEW)
    study = get_object_or_404(_lean(), id=study_id, version__scenario__in=visible)
    scenario_for(request, study.version.scenario_id, right)
    return study


def studies_of(scenario: Scenario) -> QuerySet[Study]:
    return _lean().filter(version__scenario=scenario)


def download_for(request: HttpRequest, study_id: int, name: str) -> HttpResponseBase:
    study = study_for(request, study_id)
    file = get_object_or_404(study.files.all(), is_download=True, name=name.replace("\0", ""))
    return download(name, file.content.read())


def _lean() -> QuerySet[Study]:
    return Study.objects.select_related("version", "made").defer("report")
