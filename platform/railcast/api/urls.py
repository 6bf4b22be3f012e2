from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, include, path

from railcast.api import (
    accounts,
    assessments,
    comparisons,
    drawings,
    federations,
    mends,
    observations,
    recordings,
    results,
    runs,
    scenarios,
    studies,
    versions,
)
from railcast.api.base import api

for _module in (
    *(scenarios, versions, drawings, mends, runs, results, comparisons),
    *(observations, recordings, studies, federations, assessments, accounts),
):
    api.add_router("", _module.router)

_patterns, _app, _namespace = api.urls
for _pattern in _patterns:
    assert isinstance(_pattern, URLPattern)
    login_not_required(_pattern.callback)  # the API asks for a token instead

urlpatterns = [path("", include((_patterns, _app), _namespace))]
