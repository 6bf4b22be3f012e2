"""A version's files: reading one at a finding's row, downloading, replacing and removing."""

from collections import defaultdict
from itertools import islice
from pathlib import PurePosixPath

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.library.forms import FilesForm
from railcast.library.scenario import scenario_page
from railcast.library.sheets import open_sheet, title_in
from railcast.pages.downloads import download
from railcast.pages.queries import whole_number
from railcast.scenarios.access import scenario_for, version_for
from railcast.scenarios.models import File, Right
from railcast.scenarios.uploads import unpack
from railcast.scenarios.versions import remove_file, replace_files
from simcore.findings import Findings

_ROWS_SHOWN, _ROWS_BEFORE = 100, 8
_CELLS_SHOWN = 400  # a grid has a column for each trip
_UNKNOWN = "is not recognised, so it has replaced nothing."
_NEVER_RUN = "is kept, but never run. Only FMUs that an administrator has installed are."


@require_safe
def view_file(request: HttpRequest, scenario_id: int, file_id: int) -> HttpResponse:
    file = _file_for(request, scenario_id, file_id)
    row = max(whole_number(request, "row") or 1, 1)
    sheet, titles = open_sheet(file, request.GET.get("sheet", ""))
    findings = defaultdict(list)
    for finding in file.version.listed_findings():
        if finding.file == sheet.name:
            findings[finding.row].append(finding)
    first = max(row - _ROWS_BEFORE, 1)
    shown = list(islice(enumerate(sheet.rows(), 1), first - 1, first + _ROWS_SHOWN))
    context = {
        "file": file,
        "scenario": file.version.scenario,
        "titles": titles,
        "title": title_in(file, sheet.name),
        "header": sheet.header.names if sheet.header and sheet.header.row < first else None,
        "rows": [
            (number, cells[:_CELLS_SHOWN], findings[number])
            for number, cells in shown[:_ROWS_SHOWN]
        ],
        "row": row,
        "earlier": max(row - _ROWS_SHOWN, 1) if first > 1 else None,
        "later": first + _ROWS_SHOWN + _ROWS_BEFORE if len(shown) > _ROWS_SHOWN else None,
    }
    return render(request, "library/file.html", context)


@require_safe
def download_file(request: HttpRequest, scenario_id: int, file_id: int) -> HttpResponseBase:
    file = _file_for(request, scenario_id, file_id)
    return download(PurePosixPath(file.name).name, file.content.read(), typed=False)


@require_POST
def replace(request: HttpRequest, scenario_id: int) -> HttpResponse:
    version, findings = version_for(request, scenario_id, None, Right.EDIT), Findings()
    form = FilesForm(request.POST, request.FILES)
    files = unpack(form.cleaned_data["files"], findings) if form.is_valid() else {}
    if not files and not findings.has_errors:
        findings.error("scenario.missing_file", "No files came with the upload. Choose some.")
    if findings.has_errors:
        return scenario_page(request, version, refused=list(findings))
    version = replace_files(version.scenario, user_of(request), files)
    messages.success(request, version.change)
    for file in version.files.filter(name__in=files, role=""):
        messages.warning(request, f"{file} {_NEVER_RUN if file.is_fmu else _UNKNOWN}")
    return redirect(version.scenario)


@require_POST
def remove(request: HttpRequest, scenario_id: int, file_id: int) -> HttpResponse:
    file = _file_for(request, scenario_id, file_id, Right.EDIT)
    version = remove_file(file.version.scenario, user_of(request), file.name)
    messages.success(request, f"{version.change} Version {version.number - 1} still has it.")
    return redirect(version.scenario)


def _file_for(
    request: HttpRequest, scenario_id: int, file_id: int, right: Right = Right.VIEW
) -> File:
    scenario = scenario_for(request, scenario_id, right)
    return get_object_or_404(File, id=file_id, version__scenario=scenario)
