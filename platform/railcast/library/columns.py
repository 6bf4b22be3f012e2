"""The page on which a planner says which column of a table is which."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods

from railcast.accounts.models import user_of
from railcast.library.mending import mended
from railcast.pages.queries import chosen, whole_number
from railcast.refusals import RefusedError
from railcast.scenarios.access import file_for
from railcast.scenarios.columns import heading_of, likely_table, name_columns
from railcast.scenarios.models import Right, purpose_of
from railcast.scenarios.sheets import open_sheet, title_in
from simcore.inputs.files.recognition import TABLES


@require_http_methods(["GET", "HEAD", "POST"])
def columns(request: HttpRequest, scenario_id: int, file_id: int) -> HttpResponse:
    file = file_for(request, scenario_id, file_id, Right.EDIT)
    sheet, row = open_sheet(file, request.GET.get("sheet", ""))[0], whole_number(request, "row")
    title, heading = title_in(file, sheet.name), heading_of(file, sheet, row)
    role = chosen(request, "table", [likely_table(file, sheet, heading), *TABLES])
    names, refusal = heading.proposals(TABLES[role]), None
    if request.method == "POST":
        try:
            given = request.POST.getlist("column")
            return mended(request, name_columns(file, title, user_of(request), role, given, row))
        except RefusedError as error:
            names, refusal = given if len(given) == len(names) else names, error
    context = {
        "file": file,
        "sheet": sheet,
        "title": title,
        "heading": heading,
        "role": role,
        "tables": {each: purpose_of(each) for each in TABLES},
        "known": TABLES[role],
        "columns": zip(heading.names or [""] * len(names), heading.samples, names, strict=True),
        "refusal": refusal,
    }
    return render(request, "library/columns.html", context)
