"""The page on which a planner picks the drawn stop that a timetable's stop is."""

from collections import defaultdict
from dataclasses import replace

from django import forms
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from railcast.accounts.models import user_of
from railcast.library.frame import framed
from railcast.library.mending import mended
from railcast.pages.forms import refusals_shown_in
from railcast.scenarios.access import version_for
from railcast.scenarios.atlas import survey_of
from railcast.scenarios.models import Right, Version
from railcast.scenarios.stop_names import drawn_stops, map_stops, unknown_stops
from simcore.atlas.survey import DrawnStop
from simcore.charts.figure import Json
from simcore.charts.placing_map import placing_map
from simcore.names import natural_order


class StopForm(forms.Form):
    drawn = forms.ChoiceField(
        label="Stop in the drawing", error_messages={"required": "Pick a stop first."}
    )


@require_http_methods(["GET", "HEAD", "POST"])
def pick_stop(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    version = version_for(request, scenario_id, number, Right.VIEW if data is None else Right.EDIT)
    unknown = {each.subject: each for each in unknown_stops(version)}
    finding = unknown.get(request.GET.get("stop") or next(iter(unknown), ""))
    if not (finding and finding.subject):
        return framed(request, version, "pick_stop")
    stops = drawn_stops(version, user_of(request))
    form = StopForm(data, initial={"drawn": finding.guess}, label_suffix="")
    form.fields["drawn"].choices = [("", "Choose one"), *_choices(stops)]  # type: ignore[attr-defined]
    if form.is_valid():
        with refusals_shown_in(form):
            drawn_as = {finding.subject: form.cleaned_data["drawn"]}
            return mended(request, map_stops(version, user_of(request), drawn_as))
    return framed(
        request, version, "pick_stop", finding=finding, form=form, map=_map(version, stops)
    )


def _map(version: Version, stops: list[DrawnStop]) -> Json | None:
    generation = version.generations.only("id").order_by("id").last()
    survey = survey_of(generation.id) if generation else None
    return placing_map(replace(survey, stops=stops)) if survey and stops else None


def _choices(stops: list[DrawnStop]) -> list[tuple[str, str]]:
    """Platforms that share a name are offered together, and then one by one."""
    ids = defaultdict(set)
    for stop in stops:
        ids[stop.name].add(stop.id)
    choices = []
    for name in sorted(ids, key=natural_order):
        if len(ids[name]) > 1:
            choices.append((name, f"{name}, whichever platform is on the way"))
        for each in sorted(ids[name], key=natural_order):
            choices.append((each, name if each == name else f"{name} ({each})"))
    return choices
