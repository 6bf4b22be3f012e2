"""Reading OpenStreetMap files."""

import bz2
import cmath
import gzip
import json
import math
import re

import osmium
import pytest
from pytest import approx

from simcore.findings import Findings
from simcore.inputs.osm.files import read_extract
from simcore.studies.inspection import describe
from tests.building import drive, kinematic_time
from tests.maps import Feed, Map, city_of, degrees, draft_of, halts, said


def out_and_back():
    return Feed(A=100, B=900).trip("Out", "AB").trip("Back", "BA", at=9 * 3600)


def running_times(draft):
    visits = drive(draft.finish()).visits
    return (visits["arrival"][1::2] - visits["departure"][::2]).to_list()


def town():
    track = Map().way(0, 500, 1000, maxspeed="40").way(500, 1000 + 100j, railway="light_rail")
    track.way(-50j, 1000 - 50j, railway="rail").way(-80j, 1000 - 80j, railway="abandoned")
    track.node(500, railway="switch")
    track.node(100 + 2j, railway="tram_stop", name="Łąka")
    return track


@pytest.mark.parametrize(
    "saved",
    [
        lambda track, folder: track.pbf(folder),
        lambda track, _: track.overpass(),
        lambda track, _: track.overpass(geometry=True),
        lambda track, _: gzip.compress(track.xml()),
        lambda track, _: bz2.compress(track.xml()),
        lambda track, _: track.xml().decode().encode("utf-16"),
        lambda track, _: re.sub(rb'(id|ref)="', rb'\1="-', track.xml()),
    ],
    ids=["pbf", "overpass", "overpass geometry", "gzip", "bzip2", "utf-16", "not yet uploaded"],
)
def test_every_form_of_a_map_gives_the_same_track(saved, tmp_path):
    draft = draft_of({"export": saved(town(), tmp_path), "feed.zip": out_and_back().zip()})
    report = describe(draft)
    assert report["track_km"] == approx(1 + math.hypot(0.5, 0.1), abs=1e-4)
    assert (report["switches"], report["trips"]) == (1, 2)
    assert [stop.name for stop in draft.inputs.drawing.stops] == ["Łąka"]


@pytest.mark.parametrize(
    ("tags", "kmh"),
    [
        ({}, (50, 50)),
        ({"railway": "narrow_gauge"}, (70, 70)),
        ({"service": "yard"}, (15, 15)),
        ({"maxspeed": "25 mph"}, (40.2336, 40.2336)),
        ({"maxspeed": "signals"}, (50, 50)),
        ({"maxspeed": "40;30"}, (30, 30)),
        ({"maxspeed": "40", "maxspeed__backward": "20"}, (40, 20)),
        ({"highway": "primary", "maxspeed": "30"}, (30, 30)),
        ({"highway": "primary", "maxspeed__forward": "50", "maxspeed__tram": "20"}, (20, 20)),
        ({"maxspeed__tram": "20", "maxspeed__tram__backward": "40", "maxspeed": "60"}, (20, 40)),
        ({"maxspeed": "DE:zone30"}, (30, 30)),
        ({"zone__maxspeed": "FR:30"}, (30, 30)),
        ({"maxspeed__type": "GB:zone20"}, (32.18688, 32.18688)),
        ({"source__maxspeed": "RU:urban"}, (60, 60)),
        ({"maxspeed": "BE-BRU:urban"}, (30, 30)),
        ({"maxspeed": "40", "source__maxspeed": "DE:zone:30"}, (40, 40)),
        ({"maxspeed": "none", "source__maxspeed": "sign"}, (50, 50)),
    ],
)
def test_trams_keep_to_the_tagged_speed_of_their_direction(tags, kmh):
    track = Map().way(0, 1000, **tags)
    times = running_times(city_of(track, out_and_back(), operation__assume="plain"))
    assert times == approx([kinematic_time(800, each / 3.6) for each in kmh], abs=0.02)


@pytest.mark.parametrize(
    ("tags", "track"),
    [
        ({}, 0),
        ({"oneway": "-1"}, 4j),
        ({"railway__preferred_direction": "backward"}, 4j),
        ({"oneway": "-1", "highway": "service"}, 0),
    ],
)
def test_a_one_way_tag_outranks_the_driving_side(tags, track):
    double = Map().way(0, 1000, **tags).way(4j, 1000 + 4j)
    assert halts(city_of(double, out_and_back())) == [100 + track, 900 + track]


@pytest.mark.parametrize(
    ("tags", "counts"),
    [
        ({}, (1, 0)),
        ({"layer": "1"}, (0, 1)),
        ({"bridge": "viaduct"}, (0, 1)),
        ({"tunnel": "yes"}, (0, 1)),
        ({"railway": "light_rail"}, (0, 1)),
    ],
)
def test_ways_that_cross_without_a_node_meet_only_on_one_level(tags, counts):
    track = Map().way(0, 1000).way(500 - 99j, 500 + 99j, **tags)
    report = describe(city_of(track, out_and_back()))
    assert (report["diamonds"], report["flyovers"]) == counts


@pytest.mark.parametrize(
    ("angle", "tags", "is_slip"),
    [
        (20, {}, False),
        (20, {"railway": "switch"}, True),
        (5, {}, True),
        (5, {"railway": "railway_crossing"}, False),
    ],
)
def test_a_shared_node_is_a_crossing_or_a_slip_by_its_tag_or_else_its_angle(angle, tags, is_slip):
    away = cmath.rect(3000, math.radians(angle))
    track = Map().way(-3000, 0, 3000).way(-away, 0, away, layer="1")
    track.node(0, **tags)
    feed = Feed(A=-2500, B=2500, C=away).trip("T", "AB").trip("U", "AC")
    report = describe(city_of(track, feed, network__fill_in=False))
    assert (report["switches"], report["diamonds"]) == ((1, 0) if is_slip else (0, 1))
    assert report["trips"] == 1 + is_slip


def test_a_gap_of_some_metres_is_closed_and_a_doubled_way_counts_once():
    track = Map().way(0, 300, 497).way(503, 1000).way(300, 0).way(503 + 4j, 600 + 4j)
    draft = city_of(track, out_and_back())
    assert describe(draft)["track_km"] == approx(1.097, abs=1e-4)
    assert halts(draft) == [100, 900]
    assert "6.0 m apart" in said(draft, "map.gap_closed")[0].message


def test_a_way_is_broken_where_its_nodes_lie_outside_the_extract():
    track = Map().way(0, 1000, 1500, 2000, 2100)
    del track.nodes[1500]
    draft = city_of(track, out_and_back())
    assert describe(draft)["track_km"] == approx(1.1, abs=1e-4)
    assert len(said(draft, "map.missing_nodes")) == 1


def test_a_table_finds_the_stops_of_a_map_by_name():
    track = Map().way(0, 100, 900, 1000)
    track.node(100, railway="tram_stop", name="Główny 01")
    track.node(900, public_transport="stop_position", name="Poststraße")
    table = "trip,line,stop,arrival,departure\nT,1,GLOWNY,8:00,\nT,1,Poststr.,8:02,\n"
    assert halts(draft_of({"a.osm": track.xml(), "timetable.csv": table.encode()})) == [100, 900]


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (
            Map().way(0, 99, railway="subway").xml(),
            "map.no_track",
            'network.railways. It has "subway"',
        ),
        (re.sub(rb"<node.*", b"", town().xml()), "map.no_track", "out geom;"),
        (town().xml()[:300], "map.unreadable", "at line"),
        (b'{"elements": [{"type": "way"}, 3]}', "map.unreadable", "an element lacks"),
        (b"<html>Too many requests</html>", "map.unreadable", "does not start like one"),
    ],
)
def test_a_map_that_is_no_use_says_why(content, code, words):
    draft = draft_of({"city.osm": content, "feed.zip": out_and_back().zip()})
    [error] = [finding for finding in draft.findings if finding.severity == "error"]
    assert (error.code, error.file) == (code, "city.osm")
    assert words in error.message


def extract_of(content):
    return read_extract(content, "railway", ["tram"], Findings(), [("route", "tram")])


def with_more(track, xml):
    return track.xml().replace(b"</osm>", xml.encode() + b"</osm>")


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({"disused": "yes"}, 1),
        ({"abandoned": "yes"}, 1),
        ({"construction": "yes"}, 1),
        ({"status": "proposed"}, 1),
        ({"disused": "no"}, 1.2),
        ({"construction": "minor"}, 1.2),
    ],
)
def test_track_that_is_out_of_use_is_no_track(tags, km):
    draft = city_of(Map().way(0, 1000).way(1000, 1200, **tags), out_and_back())
    assert sum(math.dist(*s.points) for s in draft.inputs.drawing.strokes) == approx(km * 1e3, 1e-4)
    assert len(said(draft, "map.not_in_use")) == (km == 1)


@pytest.mark.parametrize(
    "gone", ['action="delete"', "action='delete' visible='true'", 'visible="false"']
)
def test_what_an_editor_has_deleted_is_gone(gone):
    more = f"""
        <node id="7" {gone} lat="50" lon="21"><tag k="railway" v="tram_stop"/></node>
        <node id="8" action="modify" lat="50" lon="21"><tag k="railway" v="delete"/></node>
        <way id="7" user="a>b" {gone}><nd ref="1"/><nd ref="8"/><tag k="railway" v="tram"/></way>
        <relation id="7" {gone}><tag k="route" v="tram"/></relation>"""
    extract = extract_of(with_more(Map().way(0, 1000), more))
    assert (list(extract.ways), list(extract.node_tags), extract.relations) == ([1], [8], {})


def as_pbf(xml, folder, options=""):
    with osmium.SimpleWriter(osmium.io.File(folder / "map.pbf", f"pbf{options}")) as writer:
        osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(xml, "osm")), writer)
    return (folder / "map.pbf").read_bytes()


@pytest.mark.parametrize("form", ["xml", "pbf", "json"])
def test_a_route_keeps_its_members_in_order(form, tmp_path):
    track, members = Map().way(0, 500).way(500, 1000), [("node", 3), ("way", 2), ("way", 1)] * 2
    listed = "".join(f'<member type="{kind}" ref="{ref}" role="x"/>' for kind, ref in members)
    content = with_more(track, f'<relation id="9">{listed}<tag k="route" v="tram"/></relation>')
    if form == "pbf":
        content = as_pbf(content, tmp_path)
    elif form == "json":
        document = json.loads(track.overpass())
        route = {"type": "relation", "id": 9, "tags": {"route": "tram"}}
        route["members"] = [{"type": kind, "ref": ref, "role": "x"} for kind, ref in members]
        content = json.dumps({"elements": [route, *document["elements"]]}).encode()
    assert extract_of(content).relations[9].members == [("x", k[0], ref) for k, ref in members]


@pytest.mark.parametrize("form", ["out geom", "out tags geom", "pbf"])
def test_ways_may_carry_the_positions_of_their_nodes(form, tmp_path):
    def points(*xs, has_ids=form != "out tags geom"):
        ids = [f' ref="{x}"' * has_ids for x in xs]
        rows = zip(ids, map(degrees, xs), strict=True)
        return "".join(f'<nd{ref} lat="{lat}" lon="{lon}"/>' for ref, (lon, lat) in rows)

    tram = '<tag k="railway" v="tram"/>'
    ways = f'<way id="1">{points(1, 500)}{tram}</way><way id="2">{points(500, 1000)}{tram}</way>'
    route = f"""<relation id="5"><center lat="50" lon="21"/>
        <member type="node" ref="1" role="stop" lat="50" lon="21"/>
        <member type="way" ref="1" role="">{points(1, 500, has_ids=False)}</member>
        <tag k="route" v="tram"/></relation>"""
    content = with_more(Map(), ways + route)
    if form == "pbf":
        content = as_pbf(with_more(Map(), ways), tmp_path, ",locations_on_ways=true")
    extract = extract_of(content)
    first, second = extract.ways.values()
    assert first.nodes[1] == second.nodes[0]
    assert [extract.degrees[node] for node in second.nodes] == [degrees(500), degrees(1000)]
    assert form == "pbf" or extract.relations[5].members == [("stop", "n", 1), ("", "w", 1)]


def test_overpass_says_in_xml_too_that_it_gave_up():
    content = with_more(Map().way(0, 1000), "<remark> Query timed out in &quot;print </remark>")
    draft = draft_of({"city.osm": content, "feed.zip": out_and_back().zip()})
    assert 'timed out in "print' in said(draft, "map.incomplete")[0].message


def test_two_one_way_tracks_that_both_point_one_way_do_not_block_their_line():
    track = Map().way(0, 400).way(600, 1000)
    track.way(400, 500 + 4j, 600, oneway="yes").way(600, 500 - 4j, 400, oneway="-1")
    draft = city_of(track, out_and_back())
    assert describe(draft)["trips"] == 2
    assert len(said(draft, "map.blocked_pair")) == 1
