"""A scenario's pages, grouped by the job that a planner comes with."""

from django.urls import reverse

from railcast.pages.tabs import Tab, tabs_from
from railcast.scenarios.drawings import has_preview
from railcast.scenarios.models import Version

# Each page's template, with its title.
_JOBS = {
    "Run": {"scenario": "Model and runs", "drawing": "Drawing", "settings": "Settings"},
    "Check against reality": {"observed": "Observed", "calibration": "Calibration"},
    "Try an idea": {"what_if": "What if", "design": "Design", "federation": "Co-simulation"},
    "Improve": {
        "capacity": "Bottlenecks and headroom",
        "optimisation": "A better timetable",
        "advice": "Running times and layovers",
    },
    "Manage": {"history": "History", "details": "Share and manage"},
}
# The routes that are not named like their templates.
_ROUTES = {
    "scenario": "version",
    "observed": "observed-sets",
    "calibration": "calibrations",
    "what_if": "what-if",
}
_OF_A_VERSION = ("version", "drawing", "settings", "what-if", "design")
_OF_TRAMS = ("observed", "calibration", "design", "capacity", "optimisation", "advice")


def tabs_of(version: Version, shown: str, *, is_newest: bool, has_trams: bool) -> list[Tab]:
    """A page that is no tab's, such as a file's, opens the first job."""
    lacking = {*(() if has_trams else _OF_TRAMS), *(() if has_preview(version) else ["drawing"])}
    if not any(shown in pages for pages in _JOBS.values()):
        shown = "scenario"
    links = {
        name: _url(_ROUTES.get(name, name), version, is_newest=is_newest)
        for pages in _JOBS.values()
        for name in pages
        if name == shown or name not in lacking
    }
    return tabs_from(_JOBS, links, shown)


def _url(route: str, version: Version, *, is_newest: bool) -> str:
    if route == "version" and is_newest:
        return version.scenario.get_absolute_url()
    number = [version.number] if route in _OF_A_VERSION else []
    return reverse(route, args=[version.scenario_id, *number])
