"""Small maps and feeds. Points are complex numbers: metres east and north of a place in Poland."""

import csv
import io
import json
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import quoteattr

import osmium
import pyproj

from simcore.clock import format_clock
from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files

CRS, ORIGIN = "EPSG:32634", 500_000 + 5_550_000j
_TO_DEGREES = pyproj.Transformer.from_crs(CRS, "EPSG:4326", always_xy=True)
WEEK = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"


def degrees(point):
    lon, lat = _TO_DEGREES.transform((ORIGIN + point).real, (ORIGIN + point).imag)
    return round(lon, 7), round(lat, 7)


@dataclass
class Map:
    nodes: dict = field(default_factory=dict)
    ways: list = field(default_factory=list)
    routes: dict = field(default_factory=dict)  # for each line, the numbers of its ways from 1

    def node(self, point, **tags):
        number, own = self.nodes.setdefault(complex(point), (len(self.nodes) + 1, {}))
        own |= tags
        return number

    def way(self, *points, **tags):
        """Takes keys like maxspeed__forward."""
        tags = {key.replace("__", ":"): value for key, value in tags.items()}
        self.ways.append(([self.node(point) for point in points], {"railway": "tram"} | tags))
        return self

    def xml(self):
        def tagged(tags):
            return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())

        rows = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        for point, (number, tags) in self.nodes.items():
            lon, lat = degrees(point)
            rows.append(f'<node id="{number}" lat="{lat}" lon="{lon}">{tagged(tags)}</node>')
        for number, (nodes, tags) in enumerate(self.ways, 1):
            refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
            rows.append(f'<way id="{number}">{refs}{tagged(tags)}</way>')
        for number, (line, ways) in enumerate(self.routes.items(), 1):
            members = "".join(f'<member type="way" ref="{way}" role=""/>' for way in ways)
            tags = tagged({"type": "route", "route": "tram", "ref": line})
            rows.append(f'<relation id="{number}">{members}{tags}</relation>')
        return "\n".join([*rows, "</osm>"]).encode()

    def pbf(self, folder):
        with osmium.SimpleWriter(folder / "map.pbf", overwrite=True) as writer:
            for element in osmium.FileProcessor(osmium.io.FileBuffer(self.xml(), "osm")):
                writer.add(element)
        return (folder / "map.pbf").read_bytes()

    def overpass(self, geometry=False):
        """As `out body; >; out;` gives it, or `out geom;`."""
        places = {
            n: dict(zip(("lon", "lat"), degrees(p), strict=True))
            for p, (n, _) in self.nodes.items()
        }
        elements = [
            {"type": "way", "id": number, "nodes": nodes, "tags": tags}
            | ({"geometry": [places[node] for node in nodes]} if geometry else {})
            for number, (nodes, tags) in enumerate(self.ways, 1)
        ] + [
            {"type": "node", "id": number, "tags": tags} | places[number]
            for number, tags in self.nodes.values()
            if tags or not geometry
        ]
        return json.dumps({"version": 0.6, "elements": elements}).encode()


class Feed:
    """It starts with line 1, a tram, and the service "week", Monday to Friday in January 2025."""

    def __init__(self, **stops):
        self.tables = {
            "agency": [["agency_name", "agency_timezone"], ["Trams", "Europe/Warsaw"]],
            "routes": [["route_id", "route_short_name", "route_type"], ["r1", "1", "0"]],
            "stops": [["stop_id", "stop_name", "stop_lon", "stop_lat", "parent_station"]],
            "trips": [["trip_id", "route_id", "service_id", "block_id"]],
            "stop_times": [
                ["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"]
            ],
            "calendar": [
                f"service_id,{WEEK},start_date,end_date".split(","),
                ["week", *"1111100", "20250101", "20250131"],
            ],
        }
        for stop, point in stops.items():
            self.add("stops", stop, f"{stop} Street", *degrees(point), "")

    def add(self, table, *cells):
        self.tables.setdefault(table, []).append(list(cells))
        return self

    def trip(self, name, stops, at=8 * 3600, times=(), route="r1", service="week", block=""):
        self.add("trips", name, route, service, block)
        for number, stop in enumerate(stops):
            time = times[number] if times else format_clock(at + 180 * number)
            self.add("stop_times", name, stop, 10 * number, time, time)
        return self

    def along(self, *points):
        """Gives the latest trip this shape."""
        header, *trips = self.tables["trips"]
        if "shape_id" not in header:
            header.append("shape_id")
            self.add("shapes", "shape_id", "shape_pt_lon", "shape_pt_lat", "shape_pt_sequence")
        trips[-1].append(trips[-1][0])
        for number, point in enumerate(points):
            self.add("shapes", trips[-1][0], *degrees(point), number)
        return self

    def texts(self):
        texts = {}
        for table, rows in self.tables.items():
            csv.writer(file := io.StringIO()).writerows(rows)
            texts[f"{table}.txt"] = file.getvalue()
        return texts

    def zip(self, folder="", encoding="utf-8"):
        return zipped({folder + name: text.encode(encoding) for name, text in self.texts().items()})


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def draft_of(files, **settings):
    overrides = {key.replace("__", "."): value for key, value in settings.items()}
    return draft_from_files("test", files, overrides, Findings())


def city_of(track, feed, **settings):
    return draft_of({"city.osm": track.xml(), "feed.zip": feed.zip()}, **settings)


def said(draft, code):
    return [finding for finding in draft.findings if finding.code == code]


def calls(draft):
    return {trip.name: "".join(trip.stops) for trip in draft.finish().day.timetable.trips}


def metres(draft):
    """That each trip drives."""
    day = draft.finish().day
    return {trip.name: day.network.metres_of(trip)[-1] for trip in day.timetable.trips}


def halts(draft, trip=0):
    """Where the trip's vehicle halts, to the half metre."""
    scenario = draft.finish()
    path = scenario.day.movements[trip].path
    points = path.line.at(path.on_line(path.calls))
    return [complex(*(2 * (each - [ORIGIN.real, ORIGIN.imag])).round()) / 2 for each in points]


CITIES = {
    "krakow": ("krakow-2025.osm", "krakow-tram-2025.zip", "2025-04-23"),
    "heidelberg": ("heidelberg-with-roads.osm.pbf", "heidelberg-tram-2022.zip", "2022-06-15"),
    "warsaw": ("warsaw-tram-2016.osm", "warsaw-tram-2020.zip", "2020-04-07"),
    "seattle": ("seattle-2016.osm", "seattle-tram-2017.zip", "2017-12-01"),
}


def city(shared, name, **settings):
    track, feed, day = CITIES[name]
    files = (shared / "data" / "osm" / track, shared / "data" / "gtfs" / feed)
    return draft_of({f.name: f.read_bytes() for f in files}, timetable__date=day, **settings)
