"""Looks up an observed set for a view, with the permissions of its scenario."""

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from railcast.accounts.models import user_of
from railcast.observations.models import ObservedSet
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right, Scenario


def observed_for(request: HttpRequest, observed_id: int, right: Right = Right.VIEW) -> ObservedSet:
    visible = Scenario.objects.allowing(user_of(request), Right.VIEW)
    observed = get_object_or_404(ObservedSet, id=observed_id, version__scenario__in=visible)
    scenario_for(request, observed.version.scenario_id, right)
    return observed


def sets_of(scenario: Scenario) -> QuerySet[ObservedSet]:
    sets = ObservedSet.objects.filter(version__scenario=scenario)
    return sets.select_related("version", "run").defer(
        "excerpt", "run__losses", "version__findings"
    )
