"""The files in which a changed timetable is handed back."""

from collections.abc import Sequence
from dataclasses import dataclass

from simcore.findings import Finding, Findings
from simcore.inputs.files.recognition import TIMETABLE
from simcore.inputs.timetable.frames import csv_of, frame_of
from simcore.inputs.timetable.trips import Trip
from simcore.publishing.changed_feed import changed_feed
from simcore.publishing.cut_trips import whole_trips
from simcore.publishing.new_feed import new_feed
from simcore.publishing.tables import tables_beside, with_unstudied_trips
from simcore.publishing.workbook import grid_workbook
from simcore.scenario.scenario import Scenario

FEED, WORKBOOK = "gtfs.zip", "timetable.xlsx"
_INFERRED = ("track.assumed", "track.double_lines", "track.single")


@dataclass(frozen=True)
class Published:
    """`findings` say what could not be carried over, and what else changes with the files.

    `trips` are the studied ones as the files have them: whole, and with their blocks. A scenario
    that is given these runs as one with the files does.
    """

    files: dict[str, bytes]
    findings: tuple[Finding, ...]
    trips: list[Trip]


def published_files(given: Scenario, trips: Sequence[Trip]) -> Published:
    """`trips` are those of `given.day`, with other times, blocks and timing points."""
    findings = Findings(FEED)
    if given.inputs.timetable.stops:
        feed, parts = changed_feed(given, trips, findings)
        carried = whole_trips(given, parts)
        files = {TIMETABLE: csv_of(frame_of(carried)), FEED: feed}
    else:
        whole = with_unstudied_trips(given.inputs, trips, findings.about(TIMETABLE))
        by_name = {trip.name: trip for trip in whole}
        carried = [by_name[trip.name] for trip in trips]
        files = {
            TIMETABLE: csv_of(frame_of(whole)),
            **tables_beside(given.inputs),
            WORKBOOK: grid_workbook(whole, given.network),
            FEED: new_feed(given, whole, findings),
        }
    if given.assumptions:
        findings.info(
            "publishing.assumptions",
            "typical hold-ups are assumed from a timetable's own running times, so a scenario with "
            "the new one alone gives other figures. To get these, keep the tables and settings of "
            "the new scenario beside it.",
        )
    if any(finding.code in _INFERRED for finding in given.findings):
        findings.info(
            "publishing.inferred_track",
            "the map leaves open whether some track is there, or is double, and the timetable "
            "decides. The new one may decide otherwise, and give other figures. The new scenario "
            "keeps the old timetable for that.",
        )
    return Published(files, tuple(findings), carried)
