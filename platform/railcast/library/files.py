"""A version's files: downloading, replacing and removing."""

from pathlib import PurePosixPath

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.library.forms import FilesForm
from railcast.library.scenario import scenario_page
from railcast.pages.downloads import download
from railcast.refusals import RefusedError
from railcast.scenarios.access import file_for, scenario_for, version_for
from railcast.scenarios.models import File, Right, Scenario
from railcast.scenarios.versions import remove_files, replace_files
from simcore.findings import Findings


@require_safe
def download_file(request: HttpRequest, scenario_id: int, file_id: int) -> HttpResponseBase:
    file = file_for(request, scenario_id, file_id)
    return download(PurePosixPath(file.name).name, file.content.read(), typed=False)


@require_POST
def replace(request: HttpRequest, scenario_id: int) -> HttpResponse:
    version, findings = version_for(request, scenario_id, None, Right.EDIT), Findings()
    form = FilesForm(request.POST, request.FILES)
    files = form.unpacked(findings) if form.is_valid() else {}
    if not files and not findings.has_errors:
        findings.error("scenario.missing_file", "No files came with the upload. Choose some.")
    if findings.has_errors:
        return scenario_page(request, version, refused=list(findings))
    try:
        version, plan = replace_files(version.scenario, user_of(request), files)
    except RefusedError as refusal:
        return scenario_page(request, version, refused=[refusal])
    messages.success(request, version.change)
    for warning in plan.warnings:
        messages.warning(request, warning)
    if doubted := version.files.filter(name__in=plan.in_doubt).values_list("id", flat=True):
        return redirect(reverse("remove-files", args=[scenario_id], query={"file": list(doubted)}))
    return redirect(version.scenario)


@require_http_methods(["GET", "HEAD", "POST"])
def remove(request: HttpRequest, scenario_id: int, file_id: int) -> HttpResponse:
    file = file_for(request, scenario_id, file_id, Right.EDIT)
    if request.method == "POST":
        return _remove(request, file.version.scenario, [file])
    return render(request, "library/remove.html", {"scenario": file.version.scenario, "file": file})


@require_http_methods(["GET", "HEAD", "POST"])
def remove_doubted(request: HttpRequest, scenario_id: int) -> HttpResponse:
    """Asks whether to remove the files that an upload may have been meant to replace."""
    scenario = scenario_for(request, scenario_id, Right.EDIT)
    given = (request.POST if request.method == "POST" else request.GET).getlist("file")
    ids = [int(each) for each in given if each.isdecimal() and len(each) < 19]
    if not (files := list(File.objects.filter(id__in=ids, version__scenario=scenario))):
        return redirect(scenario)
    if request.method == "POST":
        return _remove(request, scenario, files)
    return render(request, "library/doubted.html", {"scenario": scenario, "files": files})


def _remove(request: HttpRequest, scenario: Scenario, files: list[File]) -> HttpResponse:
    version = remove_files(scenario, user_of(request), [file.name for file in files])
    them = "it" if len(files) == 1 else "them"
    messages.success(request, f"{version.change} Version {version.number - 1} still has {them}.")
    return redirect(scenario)
