"""Looks up a comparison or a sweep for a view. The user must be allowed to see both sides."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from railcast.accounts.models import user_of
from railcast.comparisons.models import Comparison, Sweep
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right


def comparison_for(
    request: HttpRequest, comparison_id: int, right: Right = Right.VIEW
) -> Comparison:
    visible = Comparison.objects.visible_to(user_of(request)).listed()
    comparison = get_object_or_404(visible, id=comparison_id)
    scenario_for(request, comparison.variant.home_id, right)
    return comparison


def sweep_for(request: HttpRequest, sweep_id: int, right: Right = Right.VIEW) -> Sweep:
    sweep = get_object_or_404(Sweep.objects.visible_to(user_of(request)), id=sweep_id)
    scenario_for(request, sweep.scenario_id, right)
    return sweep
