"""Small valid feeds, changes to their trips, and a public validator's verdict."""

import csv
import io
import tempfile
import zipfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import gtfs_guru
import numpy as np

from simcore.publishing.files import published_files
from tests.maps import Feed, Map, draft_of

TRACK = Map().way(0, 2000).way(4j, 2000 + 4j).xml()
EIGHT = 8 * 3600


def town():
    """W, Y and E lie beyond the map. Line 9 is a bus."""
    feed = Feed(W=-3000, A=100, B=580, C=1000, D=1500, E=5000, Y=800 + 3000j)
    feed.tables["agency"] = [
        ["agency_name", "agency_url", "agency_timezone"],
        ["Trams", "https://example.org", "Europe/Warsaw"],
    ]
    return feed.add("routes", "r2", "2", "0").add("routes", "bus", "9", "3")


def with_column(feed, table, name, cells):
    for row, cell in zip(feed.tables[table], [name, *cells], strict=True):
        row.append(cell)
    return feed


def scenario_of(feed, files=(), **settings):
    content = feed if isinstance(feed, bytes) else feed.zip()
    return draft_of({"map.osm": TRACK, "feed.zip": content, **dict(files)}, **settings).finish()


def slower(trip, seconds):
    """On each leg."""
    later = seconds * np.arange(len(trip.stops))
    return replace(trip, arrivals=trip.arrivals + later, departures=trip.departures + later)


def publish(given, change=lambda trip: trip):
    """The feed and the codes of its findings. It has no error that its source lacks."""
    published = published_files(given, [change(trip) for trip in given.day.timetable.trips])
    feed = published.files["gtfs.zip"]
    assert not errors_in(feed) - errors_in(given.recipe.files["feed.zip"])
    codes = {finding.code.removeprefix("publishing.") for finding in published.findings}
    return feed, codes - {"assumptions", "other_days"}


def errors_in(feed):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "feed.zip")).write_bytes(feed)
        return Counter(each.code for each in gtfs_guru.validate(str(path)).errors())


def members(feed):
    with zipfile.ZipFile(io.BytesIO(feed)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rows(feed, table):
    return list(csv.DictReader(io.StringIO(members(feed)[f"{table}.txt"].decode())))


def column(feed, trip, name="departure_time"):
    return [row[name][:5] for row in rows(feed, "stop_times") if row["trip_id"] == trip]


def blocks(feed):
    return {row["trip_id"]: row["block_id"] for row in rows(feed, "trips")}
