"""What every page of a scenario shows around its own content."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from railcast.accounts.models import user_of
from railcast.library.tabs import tabs_of
from railcast.scenarios.models import Right, Version


def framed(request: HttpRequest, version: Version, page: str, /, **context: object) -> HttpResponse:
    scenario, user = version.scenario, user_of(request)
    base, newest, has_trams = scenario.base, scenario.versions.latest(), not version.has_roads_alone
    shared = {
        "tab": page,
        "scenario": scenario,
        "version": version,
        "newest": newest,
        "base": base if base and base.scenario.allows(user, Right.VIEW) else None,
        "has_trams": has_trams,
        "tabs": tabs_of(version, page, is_newest=version == newest, has_trams=has_trams),
        "can_edit": scenario.allows(user, Right.EDIT),
        "can_manage": scenario.allows(user, Right.MANAGE),
    }
    return render(request, f"library/{page}.html", shared | context)
