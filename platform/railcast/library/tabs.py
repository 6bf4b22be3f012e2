"""A scenario's pages, grouped by the job that a planner comes with."""

from collections.abc import Sequence
from typing import NamedTuple

from django.urls import reverse

from railcast.scenarios.drawings import has_preview
from railcast.scenarios.models import Version

# Each page's template, with its title and its route.
_JOBS = {
    "Run": {
        "scenario": ("Model and runs", "version"),
        "drawing": ("Drawing", "drawing"),
        "settings": ("Settings", "settings"),
    },
    "Check against reality": {
        "observed": ("Observed", "observed-sets"),
        "calibration": ("Calibration", "calibrations"),
    },
    "Try an idea": {
        "what_if": ("What if", "what-if"),
        "design": ("Design", "design"),
        "federation": ("Co-simulation", "federation"),
    },
    "Improve": {
        "capacity": ("Bottlenecks and headroom", "capacity"),
        "optimisation": ("A better timetable", "optimisation"),
        "advice": ("Running times and layovers", "advice"),
    },
    "Manage": {"history": ("History", "history"), "details": ("Share and manage", "details")},
}
_OF_A_VERSION = ("version", "drawing", "settings", "what-if", "design")
_OF_TRAMS = ("observed", "calibration", "design", "capacity", "optimisation", "advice")


class Tab(NamedTuple):
    title: str
    url: str
    is_open: bool
    pages: Sequence["Tab"] = ()


def tabs_of(version: Version, shown: str, *, is_newest: bool, has_trams: bool) -> list[Tab]:
    """A page that is no tab's, such as a file's, opens the first job."""
    lacking = {*(() if has_trams else _OF_TRAMS), *(() if has_preview(version) else ["drawing"])}
    if not any(shown in pages for pages in _JOBS.values()):
        shown = "scenario"
    tabs = []
    for job, offered in _JOBS.items():
        pages = [
            Tab(title, _url(route, version, is_newest=is_newest), name == shown)
            for name, (title, route) in offered.items()
            if name == shown or name not in lacking
        ]
        if pages:
            tabs.append(Tab(job, pages[0].url, shown in offered, pages))
    return tabs


def _url(route: str, version: Version, *, is_newest: bool) -> str:
    if route == "version" and is_newest:
        return version.scenario.get_absolute_url()
    number = [version.number] if route in _OF_A_VERSION else []
    return reverse(route, args=[version.scenario_id, *number])
