"""What the buttons on findings do."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from railcast.accounts.models import user_of
from railcast.refusals import RefusedError
from railcast.scenarios import gaps
from railcast.scenarios.access import version_for
from railcast.scenarios.drawings import map_drawing
from railcast.scenarios.models import Right, Version
from railcast.scenarios.stop_names import map_stops, unknown_stops
from simcore.inputs.dxf.mapping import IGNORE


@require_POST
def accept_stops(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    """Takes the guess for one `stop`, or the `sure` ones of the findings with one code."""
    version, asked = version_for(request, scenario_id, number, Right.EDIT), request.POST
    guesses = {
        each.subject: each.guess
        for each in unknown_stops(version)
        if each.subject and each.guess
        if each.subject == asked.get("stop")
        or (each.code == asked.get("sure") and each.certainty == "sure")
    }
    return mended(request, map_stops(version, user_of(request), guesses))


@require_POST
def close_gap(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    return mended(request, gaps.close_gap(version, user_of(request), request.POST.get("gap", "")))


@require_POST
def leave_out_layer(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    layer = request.POST.get("layer", "")
    if all(each.subject != layer for each in version.listed_findings()):
        raise RefusedError("No finding names that layer. The Drawing page lists them all.")
    return mended(request, map_drawing(version, user_of(request), {layer: IGNORE}, {}))


def mended(request: HttpRequest, version: Version) -> HttpResponse:
    messages.success(request, version.change)
    return redirect(version.scenario)
