"""How a view gets a run."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from railcast.accounts.models import user_of
from railcast.runs.models import Run
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right


def run_for(request: HttpRequest, run_id: int, right: Right = Right.VIEW) -> Run:
    run = get_object_or_404(Run.objects.visible_to(user_of(request)).listed(), id=run_id)
    if right > Right.VIEW:
        scenario_for(request, run.home_id, right)
    return run


def run_to_link(request: HttpRequest, run_id: int) -> Run:
    """The run, if the user may share it by link: that takes the right to edit its scenario."""
    run = run_for(request, run_id, Right.EDIT)
    scenario_for(request, run.version.scenario_id, Right.EDIT)
    return run
