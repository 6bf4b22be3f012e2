"""A file's page: its rows around the one that a finding names, and changing one of them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice, zip_longest

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from railcast.accounts.models import user_of
from railcast.pages.queries import chosen, whole_number
from railcast.refusals import RefusedError
from railcast.scenarios import rows
from railcast.scenarios.access import file_for, version_for
from railcast.scenarios.columns import may_be_a_table
from railcast.scenarios.models import File, Right, Version, purpose_of
from railcast.scenarios.rewriting import rows_of
from railcast.scenarios.sheets import Sheet, open_sheet, title_in
from railcast.scenarios.stored_edits import survey_for
from simcore.charts.figure import Json
from simcore.charts.placing_map import placing_map
from simcore.findings import Finding
from simcore.inputs.files.recognition import TABLES
from simcore.inputs.sheets.editing import Rows

_ROWS_SHOWN, _ROWS_BEFORE = 100, 8
_CELLS_SHOWN = 400  # a grid has a column for each trip
_ON_THE_TRACK = ("depots.csv", "signals.csv", "lights.csv", "disruptions.csv")


@dataclass(frozen=True)
class Editing:
    """The row that is open. A new one is shown below the row `after`."""

    number: int
    after: int | None
    cells: list[tuple[str, str]]  # each with its label


@require_http_methods(["GET", "HEAD", "POST"])
def view_file(request: HttpRequest, scenario_id: int, file_id: int) -> HttpResponse:
    is_saving = request.method == "POST"
    file = file_for(request, scenario_id, file_id, Right.EDIT if is_saving else Right.VIEW)
    sheet, titles = open_sheet(file, request.GET.get("sheet", ""))
    findings: dict[int | None, list[Finding]] = defaultdict(list)
    for finding in file.version.listed_findings():
        if finding.file == sheet.name:
            findings[finding.row].append(finding)
    context: dict[str, object] = {}
    if is_saving:
        try:
            return _saved(request, file, sheet, findings)
        except RefusedError as refusal:
            context["refusal"] = refusal
    scenario = file.version.scenario
    present = scenario.newest.files.filter(name=file.name).first()
    is_present = bool(present and present.content_id == file.content_id)
    if scenario.allows(user_of(request), Right.EDIT) and (is_present or is_saving):
        context |= _for_editors(request, file, sheet)
    row = max(whole_number(request, "row") or 1, 1)
    first = max(row - _ROWS_BEFORE, 1)
    shown = list(islice(enumerate(sheet.rows(), 1), first - 1, first + _ROWS_SHOWN))
    context |= {
        "file": file,
        "scenario": scenario,
        "present": None if is_present else present,
        "sheet": sheet,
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


@require_http_methods(["GET", "HEAD", "POST"])
def start_table(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    role = chosen(request, "table", [*rows.missing_tables(version), *TABLES])
    cells, refusal = request.POST.getlist("cell"), None
    if request.method == "POST":
        try:
            return _shown(request, rows.start_table(version, user_of(request), role, cells), 1)
        except RefusedError as error:
            refusal = error
    columns = TABLES[role]
    context = {
        "version": version,
        "role": role,
        "purpose": purpose_of(role),
        "required": columns.required,
        "cells": zip_longest(columns.known, cells[: len(columns.known)], fillvalue=""),
        "refusal": refusal,
        "map": _map_for(version, role, columns.known),
    }
    return render(request, "library/new_table.html", context)


def _for_editors(request: HttpRequest, file: File, sheet: Sheet) -> dict[str, object]:
    try:
        table = rows_of(file, sheet)
    except RefusedError as refusal:
        return {"why_not": refusal}
    part = sheet.part
    is_unknown = part and not part.role and (part.is_sheet or may_be_a_table(file.name))
    editing = _editing(request, sheet, table)
    labels = [label for label, _ in editing.cells] if editing else []
    return {
        "may_edit": True,
        "has_columns": is_unknown or (part and part.role in TABLES and part.has_header),
        "last": len(table),
        "editing": editing,
        "map": part and _map_for(file.version, part.role, labels),
    }


def _map_for(version: Version, role: str | None, columns: Iterable[str]) -> Json | None:
    """A map to click, for a row that has a place on the track."""
    if role not in _ON_THE_TRACK or not {"x", "y"} <= {name.lower() for name in columns}:
        return None
    survey = survey_for(version)
    return placing_map(survey) if survey else None


def _editing(request: HttpRequest, sheet: Sheet, table: Rows) -> Editing | None:
    after, number = whole_number(request, "after"), whole_number(request, "edit") or 0
    if after is not None and 0 <= after <= len(table):
        number, cells = after + 1, []
    elif 1 <= number <= len(table):
        after, cells = None, table.cells(number)
    else:
        return None
    names = sheet.header.names if sheet.header else []
    width = (
        max(len(names), len(cells), 1) if sheet.header else len(cells or table.cells(number - 1))
    )
    if sheet.header and number == sheet.header.row:
        names, width = [], width + 1  # room for another column
    labels = [*names, *[""] * width]
    cells = [*(request.POST.getlist("cell") or cells), *[""] * (width + 1)]
    places = range(min(max(width, 1), _CELLS_SHOWN))
    return Editing(number, after, [(labels[n] or f"Column {n + 1}", cells[n]) for n in places])


def _saved(
    request: HttpRequest, file: File, sheet: Sheet, findings: dict[int | None, list[Finding]]
) -> HttpResponse:
    after, number = whole_number(request, "after"), whole_number(request, "edit") or 0
    action: rows.Action = "remove" if "remove" in request.POST else "change"
    if after is not None:
        action, number = "add", after + 1
    title, cells = title_in(file, sheet.name), request.POST.getlist("cell")
    saved = rows.edit_row(file, title, user_of(request), action, number, cells)
    if action != "add" and findings.get(number):  # the planner wants to know if it is mended
        messages.success(request, saved.version.change)
        return redirect(saved.version.scenario)
    return _shown(request, saved, number)


def _shown(request: HttpRequest, file: File, row: int) -> HttpResponse:
    messages.success(request, file.version.change)
    return redirect(reverse("file", args=[file.version.scenario_id, file.id], query={"row": row}))
