"""A co-simulation's page, from its progress to its verdicts."""

from pathlib import PurePosixPath

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.federations import lifecycle
from railcast.federations.access import cosimulation_for, file_download, zip_download
from railcast.federations.checking import read_plan
from railcast.federations.models import Cosimulation
from railcast.federations.plan_wording import case_in_words
from railcast.jobs.views import progress_of
from railcast.pages.confirming import confirmed_deletion
from railcast.pages.queries import whole_number
from railcast.scenarios.models import Right
from simcore.results.cases import CASE_FILES, PASS, CaseDetails
from simcore.results.kpi_change import Change


@require_safe
def page(request: HttpRequest, cosimulation_id: int) -> HttpResponse:
    found = cosimulation_for(request, cosimulation_id)
    scenario = found.version.scenario
    can_edit = scenario.allows(user_of(request), Right.EDIT)
    context = {"cosimulation": found, "scenario": scenario, "can_edit": can_edit}
    if found.status != Cosimulation.Status.DONE:
        return render(request, "federations/unfinished.html", context | {"job": found})
    results = _results(found, whole_number(request, "case"))
    return render(request, "federations/results.html", context | results)


@require_safe
def progress(request: HttpRequest, cosimulation_id: int) -> HttpResponse:
    found = cosimulation_for(request, cosimulation_id)
    return progress_of(request, found, "federations/progress.html")


@require_POST
def stop(request: HttpRequest, cosimulation_id: int) -> HttpResponse:
    found = cosimulation_for(request, cosimulation_id, Right.EDIT)
    lifecycle.stop_cosimulation(found)
    return redirect(found)


@require_POST
def cancel(request: HttpRequest, cosimulation_id: int) -> HttpResponse:
    found = cosimulation_for(request, cosimulation_id, Right.EDIT)
    lifecycle.cancel_cosimulation(found.id)
    return redirect(found)


@require_safe
def file(request: HttpRequest, cosimulation_id: int, file_path: str) -> HttpResponseBase:
    return file_download(cosimulation_for(request, cosimulation_id), file_path)


@require_safe
def all_files(request: HttpRequest, cosimulation_id: int) -> HttpResponseBase:
    return zip_download(cosimulation_for(request, cosimulation_id))


def delete(request: HttpRequest, cosimulation_id: int) -> HttpResponse:
    found = cosimulation_for(request, cosimulation_id, Right.EDIT)
    return confirmed_deletion(
        request,
        found,
        "the co-simulation",
        "Its verdicts, messages and files go with it.",
        lambda: lifecycle.delete_cosimulation(found),
        found.get_tab_url(),
    )


def _results(cosimulation: Cosimulation, asked: int | None) -> dict[str, object]:
    """The results, with the case that the URL names, or else the first that did not pass."""
    cases, stored = list(cosimulation.listed_cases()), cosimulation.downloads
    case = min(cases, key=lambda each: (each.number != asked, each.summary["verdict"] == PASS))
    paths = {name: str(PurePosixPath(case.summary["folder"], name)) for name in CASE_FILES}
    files = {name: path for name, path in paths.items() if path in stored}
    effects = [Change(**each) for each in case.effects] if "kpis.csv" in files else None
    expected = zip(cases, _expectations(cosimulation), strict=True)
    return {
        "cases": [each.summary | {"expected": words} for each, words in expected],
        "shown": [CaseDetails(case.number, effects, case.timeline)],
        "files": files,
    }


def _expectations(cosimulation: Cosimulation) -> list[list[str]]:
    """What each case expected in words, since "passed" alone does not say what was tested."""
    plan = read_plan(cosimulation.version)
    return [case_in_words(plan.cases[n]).expectations if plan else [] for n in cosimulation.chosen]
