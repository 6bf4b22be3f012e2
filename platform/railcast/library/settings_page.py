"""A scenario's Settings page, with the calendar and the lines of its timetable."""

import calendar
from collections.abc import Iterator
from dataclasses import asdict
from datetime import date

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_safe

from railcast.accounts.models import user_of
from railcast.library.frame import framed
from railcast.library.mending import mended
from railcast.library.settings_form import SettingsForm
from railcast.pages.forms import refusals_shown_in
from railcast.refusals import RefusedError
from railcast.scenarios.access import version_for
from railcast.scenarios.models import Right
from railcast.scenarios.service_days import service_days_of
from railcast.scenarios.setting_changes import change_settings, stated_settings
from railcast.scenarios.stored_edits import edits_of
from simcore.edits.setting import Setting
from simcore.inputs.files.recognition import SETTINGS
from simcore.inputs.gtfs.service_days import ServiceDays

_MOST_MONTHS = 60

_Week = list[tuple[date, int] | None]


@require_http_methods(["GET", "HEAD", "POST"])
def settings(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    version = version_for(request, scenario_id, number, Right.VIEW if data is None else Right.EDIT)
    file = version.files.filter(role=SETTINGS).first()
    try:
        stated = stated_settings(version)
    except RefusedError as refusal:
        rows = (f.row for f in version.listed_findings() if file and f.file == file.name)
        row = next(filter(None, rows), 1)
        return framed(request, version, "settings", file=file, unreadable=refusal, row=row)
    edits = (edit for edit in edits_of(version) if isinstance(edit, Setting))
    form = SettingsForm(data, stated, {k: v for e in edits for k, v in e.override.items()})
    if form.is_valid():
        with refusals_shown_in(form):
            return mended(request, change_settings(version, user_of(request), form.changes))
    groups = form.groups()
    count = sum(group.set_count for group in groups)
    return framed(request, version, "settings", file=file, form=form, groups=groups, count=count)


@require_safe
def service_days(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    """A part of the page. It comes later, since a worker has to read the feed."""
    version = version_for(request, scenario_id, number)
    try:
        offer = service_days_of(version, user_of(request))
    except RefusedError as refusal:
        return render(request, "library/service_days.html", {"refusal": refusal})
    data = asdict(offer) | {"days": {str(day): trips for day, trips in offer.days.items()}}
    context = {"offer": offer, "months": list(_months(offer)), "data": data}
    return render(request, "library/service_days.html", context)


def _months(offer: ServiceDays) -> Iterator[tuple[date, list[_Week]]]:
    """The months that have trips, and in each week the days with their numbers of trips."""
    for first in sorted({day.replace(day=1) for day in offer.days})[:_MOST_MONTHS]:
        weeks = calendar.Calendar().monthdayscalendar(first.year, first.month)
        days = {n: first.replace(day=n) for week in weeks for n in week if n}
        cells = {n: (day, sum(offer.days.get(day, ()))) for n, day in days.items()}
        yield first, [[cells.get(n) for n in week] for week in weeks]
