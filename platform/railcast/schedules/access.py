"""Looks up an assessment for a view, with the permissions of its scenario."""

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from railcast.accounts.models import user_of
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right, Scenario
from railcast.schedules.models import Assessment


def assessments_for(request: HttpRequest) -> QuerySet[Assessment]:
    visible = Scenario.objects.allowing(user_of(request), Right.VIEW)
    return Assessment.objects.filter(scenario__in=visible).select_related("scenario", "author")


def assessment_for(
    request: HttpRequest, assessment_id: int, right: Right = Right.VIEW
) -> Assessment:
    assessment = get_object_or_404(assessments_for(request), id=assessment_id)
    scenario_for(request, assessment.scenario_id, right)
    return assessment
