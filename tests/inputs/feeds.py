"""Reads the small feeds of tests/maps.py, with no track."""

from simcore.findings import Findings
from simcore.inputs.gtfs.reading import read_gtfs
from simcore.inputs.settings.keys import TimetableSettings
from tests.maps import Feed


def line():
    return Feed(A=100, B=300, C=900)


def timetable_of(content, area=None, has_track=True, **settings):
    findings = Findings("feed.zip")
    content = content.zip() if isinstance(content, Feed) else content
    wanted = TimetableSettings(**settings)
    return read_gtfs(content, wanted, findings, area, has_track=has_track), list(findings)


def read(content, **options):
    """The trips by name, and the findings by code."""
    timetable, findings = timetable_of(content, **options)
    return {trip.name: trip for trip in timetable.trips}, {each.code: each for each in findings}


def with_column(feed, table, name, cells):
    for row, cell in zip(feed.tables[table], [name, *cells], strict=True):
        row.append(cell)
    return feed
