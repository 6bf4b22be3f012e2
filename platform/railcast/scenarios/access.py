"""Looks up a scenario for a view. One that the user may not see gives a 404."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from railcast.accounts.models import user_of
from railcast.scenarios.models import File, Right, Scenario, Version

_REFUSALS = {
    Right.EDIT: "You may look at this scenario, but not change or run it.",
    Right.MANAGE: "Only the owner of this scenario may do that.",
}


def scenario_for(request: HttpRequest, scenario_id: int, right: Right = Right.VIEW) -> Scenario:
    user = user_of(request)
    scenario = get_object_or_404(Scenario.objects.allowing(user, Right.VIEW), id=scenario_id)
    if right > Right.VIEW and not scenario.allows(user, right):
        raise PermissionDenied(_REFUSALS[right])
    return scenario


def version_for(
    request: HttpRequest, scenario_id: int, number: int | None, right: Right = Right.VIEW
) -> Version:
    """The newest, unless a number is given."""
    versions = scenario_for(request, scenario_id, right).versions
    return versions.latest() if number is None else get_object_or_404(versions.all(), number=number)


def file_for(
    request: HttpRequest, scenario_id: int, file_id: int, right: Right = Right.VIEW
) -> File:
    scenario = scenario_for(request, scenario_id, right)
    return get_object_or_404(File, id=file_id, version__scenario=scenario)
