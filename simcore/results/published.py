"""The files of a changed timetable, as plain data that `published.html` shows."""

from typing import Any

from simcore.publishing.files import FEED, WORKBOOK, Published

_TITLES = {
    "timetable.csv": "The timetable as CSV",
    FEED: "The timetable as GTFS",
    WORKBOOK: "The timetable to print",
    "routes.csv": "Its routes",
    "vehicles.csv": "Its vehicle types",
}


def published_section(published: Published) -> dict[str, Any]:
    findings = sorted(published.findings, key=lambda finding: finding.severity == "info")
    return {
        "files": [(name, title) for name, title in _TITLES.items() if name in published.files],
        "notes": [finding.sentence for finding in findings],
    }
