"""Looks up a recording for a view, with the permissions of its scenario."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from railcast.recordings.models import Recording
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right


def recording_for(request: HttpRequest, scenario_id: int, right: Right = Right.VIEW) -> Recording:
    return get_object_or_404(Recording, scenario=scenario_for(request, scenario_id, right))
