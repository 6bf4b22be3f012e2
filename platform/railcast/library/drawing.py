"""The page on which a planner says what the layers and blocks of a drawing are."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods

from railcast.accounts.models import user_of
from railcast.library.drawing_form import DrawingForm
from railcast.library.frame import framed
from railcast.pages.forms import refusals_shown_in
from railcast.scenarios.access import version_for
from railcast.scenarios.drawings import map_drawing, network_settings, preview_of
from railcast.scenarios.models import Right
from simcore.charts.drawing_map import drawing_map


@require_http_methods(["GET", "HEAD", "POST"])
def drawing(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    version = version_for(request, scenario_id, number, Right.VIEW if data is None else Right.EDIT)
    if not (preview := preview_of(version)):
        return framed(request, version, "drawing")
    form = DrawingForm(data, preview, network_settings(version))
    if form.is_valid():
        with refusals_shown_in(form):
            meanings = form.layer_meanings(), form.block_meanings()
            messages.success(request, map_drawing(version, user_of(request), *meanings).change)
            return redirect(version.scenario)
    has_track = all(finding.code != "drawing.no_track" for finding in version.listed_findings())
    plan = drawing_map(preview, [row.choice.auto_id for row in form.rows])
    return framed(
        request, version, "drawing", preview=preview, map=plan, form=form, has_track=has_track
    )
