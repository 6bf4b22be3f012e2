"""A recording's page, and its form."""

from datetime import datetime, timedelta

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.pages.confirming import confirmed_deletion
from railcast.pages.forms import refusals_shown_in
from railcast.recordings.access import recording_for
from railcast.recordings.forms import RecordingForm
from railcast.recordings.lifecycle import delete_recording, save_recording
from railcast.recordings.models import RecordedDay, Recording
from railcast.recordings.storing import close_today
from railcast.refusals import RefusedError
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right
from simcore.recording.archive import start_of

_DAYS_PER_PAGE, _GAPS_SHOWN = 31, 15
_WIDTH = 1440  # of a day's strip
_THINNEST = 2


@require_safe
def page(request: HttpRequest, scenario_id: int) -> HttpResponse:
    recording = recording_for(request, scenario_id)
    closed = recording.days.filter(is_closed=True).select_related("observed__version")
    days = Paginator(closed, _DAYS_PER_PAGE).get_page(request.GET.get("page"))
    today = recording.today
    context = {
        "recording": recording,
        "scenario": recording.scenario,
        "today": today,
        "strip": _strip(today) if today else [],
        "page": days,
        "days": [(day, _strip(day)) for day in days],
        "gaps": [row.gap for row in recording.gaps.all()[:_GAPS_SHOWN]],
        "gap_count": recording.gaps.count(),
        "limit": settings.RAILCAST_RECORDED_DAY_BYTES,
        "can_edit": recording.scenario.allows(user_of(request), Right.EDIT),
    }
    return render(request, "recordings/recording.html", context)


def change(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario = scenario_for(request, scenario_id, Right.EDIT)
    recording = Recording.objects.filter(scenario=scenario).first() or Recording()
    form = RecordingForm(request.POST or None, recording)
    if form.is_valid():
        try:
            with refusals_shown_in(form):
                return redirect(save_recording(scenario, user_of(request), form.changes()))
        except ValidationError as error:
            form.add_error(None, error)
    context = {"form": form, "scenario": scenario, "is_new": not recording.pk}
    return render(request, "recordings/form.html", context)


@require_POST
def pause(request: HttpRequest, scenario_id: int, is_paused: bool) -> HttpResponse:
    scenario = recording_for(request, scenario_id, Right.EDIT).scenario
    try:
        return redirect(save_recording(scenario, user_of(request), {"is_paused": is_paused}))
    except ValidationError as error:  # its host is no longer allowed
        raise RefusedError(" ".join(error.messages)) from None


@require_POST
def close(request: HttpRequest, scenario_id: int) -> HttpResponse:
    recording = recording_for(request, scenario_id, Right.EDIT)
    close_today(recording)
    messages.success(request, "The day is closed, and becomes observed data in a moment.")
    return redirect(recording)


def delete(request: HttpRequest, scenario_id: int) -> HttpResponse:
    recording = recording_for(request, scenario_id, Right.EDIT)
    name, then = f"the recording of {recording.host}", reverse("observed-sets", args=[scenario_id])
    loss = "Today’s messages go with it. The days that are observed data already stay."
    return confirmed_deletion(
        request, recording, name, loss, lambda: delete_recording(recording), then
    )


def _strip(day: RecordedDay) -> list[tuple[str, str, str]]:
    """The kind, the place and the width of each bar, from 03:00 to 03:00."""
    start, end = (start_of(day.date + timedelta(n), day.recording.zone) for n in (0, 1))

    def bar(kind: str, since: datetime, until: datetime) -> tuple[str, str, str]:
        left, right = (_WIDTH * ((time - start) / (end - start)) for time in (since, until))
        return kind, f"{left:.1f}", f"{max(right - left, _THINNEST):.1f}"

    whole = bar("heard" if day.messages else "gap", day.began, day.until)
    return [whole, *dict.fromkeys(bar("gap", gap.start, gap.end) for gap in day.gaps)]
