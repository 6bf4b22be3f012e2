"""Track and stops from GeoJSON, shapefiles and GeoPackages."""

import json
import math
import sqlite3
from contextlib import closing

import numpy as np
import pyproj
import pytest
import shapely
from pytest import approx

from simcore.results.geojson import network_geojson
from simcore.scenario.scenario import draft_from_path
from simcore.studies.inspection import describe
from tests.building import drive, kinematic_time
from tests.layers import STOPS, TRACK, geojson, geopackage, line, point, shapefile, timetable
from tests.maps import CRS, Feed, Map, draft_of, halts, said, zipped

FEET = "+proj=tmerc +lon_0=21 +datum=WGS84 +units=us-ft"


def scenario_of(*features, trips=("AB",), **settings):
    return draft_of({"city.geojson": geojson(features)} | timetable(*trips), **settings)


def errors(draft):
    return [each for each in draft.findings if each.severity == "error"]


def metres(draft):
    """From the first stop to the last, of each trip."""
    assert not errors(draft)
    return [draft.network.metres_of(trip)[-1] for trip in draft.day.timetable.trips]


def laid(draft):
    """Metres of track as they were read."""
    return sum(shapely.LineString(each.points).length for each in draft.inputs.drawing.strokes)


def shapefiles(folder, crs, without=()):
    files = shapefile(folder, "lines", TRACK, crs) | shapefile(folder, "points", STOPS, crs)
    return {name: content for name, content in files.items() if name[-3:] not in without}


FORMS = {
    "one GeoJSON": lambda _: {"export.json": geojson(TRACK + STOPS)},
    "two GeoJSON": lambda _: {"a.geojson": geojson(TRACK), "b.geojson": geojson(STOPS)},
    "old crs member": lambda _: {"a.geojson": geojson(TRACK + STOPS, "EPSG:3857")},
    "UTF-16": lambda _: {"a.geojson": geojson(TRACK + STOPS).decode().encode("utf-16")},
    "feet": lambda folder: shapefiles(folder, FEET),
    "Web Mercator": lambda folder: shapefiles(folder, "EPSG:3857"),
    "north first": lambda folder: shapefiles(folder, "EPSG:2178"),
    "degrees, no .prj": lambda folder: shapefiles(folder, "EPSG:4326", ["prj", "shx", "cpg"]),
    "capitals": lambda folder: {n.upper(): c for n, c in shapefiles(folder, CRS).items()},
    "zipped": lambda folder: {"data.zip": zipped(shapefiles(folder, CRS))},
    "GeoPackage": lambda folder: geopackage(folder, "EPSG:3857", lines=TRACK, points=STOPS),
    "mixed": lambda folder: shapefile(folder, "a", TRACK, FEET) | {"b.geojson": geojson(STOPS)},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_format_and_coordinate_system_gives_true_metres(form, tmp_path):
    draft = draft_of(FORMS[form](tmp_path) | timetable("AB", "BA"))
    assert metres(draft) == approx([800, 800], abs=0.5)  # a UTM metre is 0.04% off
    assert draft.inputs.drawing.stop_names == {"A": "Łąka", "B": "Dworzec"}


def test_a_missing_prj_is_asked_for_or_taken_from_the_settings_or_the_other_layer(tmp_path):
    files = shapefiles(tmp_path, "EPSG:3857") | timetable("AB")
    del files["lines.prj"]
    assert metres(draft_of(files)) == approx([800], abs=0.5)
    del files["points.prj"]
    assert [(e.code, e.file) for e in errors(draft_of(files))] == [
        ("gis.needs_crs", "lines.shp"),
        ("gis.needs_crs", "points.shp"),
    ]
    assert metres(draft_of(files, network__crs="EPSG:3857")) == approx([800], abs=0.5)


@pytest.mark.parametrize("has_cpg", [True, False])
def test_names_are_read_in_their_code_page(has_cpg, tmp_path):
    stops = [point(100, name="Площадь Ленина"), point(900, name="Железнодорожный вокзал")]
    files = shapefile(tmp_path, "stops", stops, CRS, "cp1251") | {"t.geojson": geojson(TRACK)}
    if not has_cpg:
        del files["stops.cpg"]
    assert "Площадь Ленина" in draft_of(files).inputs.drawing.stop_names


def test_shapefiles_may_lie_in_a_folder_of_their_own(tmp_path):
    (tmp_path / "gis" / "2015").mkdir(parents=True)
    shapefiles(tmp_path / "gis" / "2015", CRS)
    (tmp_path / "timetable.csv").write_bytes(timetable("AB")["timetable.csv"])
    assert metres(draft_from_path(tmp_path, {})) == approx([800], abs=0.02)


def test_a_geopackage_is_read_while_it_has_a_log_and_only_for_the_layers_of_trams(tmp_path):
    others = {"bus_lines": [line(50j, 1000 + 50j)], "trees": [point(500, id="A")]}
    geopackage(tmp_path, CRS, axes=TRACK, halts=STOPS, **others)
    with closing(sqlite3.connect(tmp_path / "city.gpkg")) as database:
        database.execute("PRAGMA journal_mode = WAL")
    files = {"city.gpkg": (tmp_path / "city.gpkg").read_bytes()} | timetable("AB")
    draft = draft_of(files)
    assert (laid(draft), halts(draft)) == (approx(1000), [100, 900])
    assert len(said(draft, "gis.unused_layer")) == 2
    assert laid(draft_of(files, network__layers={"bus_lines": 30})) == approx(2000)


@pytest.mark.parametrize(
    ("attributes", "kmh"),
    [
        ({"Status": "Existing"}, 50),
        ({"VMAX": 30.0}, 30),
        ({"speed_mph": 25}, 40.2336),
        ({"railway": "tram", "maxspeed": "20 mph"}, 32.18688),
        ({"other_tags": '"maxspeed"=>"20"'}, 20),
        ({"avg_speed": 18, "speed": 0}, 50),
    ],
)
def test_trams_keep_to_the_speed_in_an_attribute(attributes, kmh):
    visits = drive(scenario_of(line(0, 1000, **attributes), *STOPS).finish()).visits
    time = visits["arrival"][1] - visits["departure"][0]
    assert time == approx(kinematic_time(800, kmh / 3.6), abs=0.02)


@pytest.mark.parametrize(
    ("values", "track"), [(("TF", "FT"), 4j), ((True, -1), 0), (("T", "B"), 4j), (("T", "F"), 0)]
)
def test_a_one_way_attribute_decides_the_track_and_one_point_serves_both(values, track):
    double = [line(0, 1000, ONEWAY=values[0]), line(4j, 1000 + 4j, ONEWAY=values[1])]
    assert halts(scenario_of(*double, *STOPS)) == [100 + track, 900 + track]


@pytest.mark.parametrize(
    "attributes",
    [{"STATUS": "Under Construction"}, {"disused": "yes"}, {"mode": "Bus"}, {"railway": "rail"}],
)
def test_lines_that_are_planned_or_of_another_mode_are_no_track(attributes):
    track = [line(0, 1000, railway="tram"), line(1000, 1500, **{"railway": "tram"} | attributes)]
    if "mode" in attributes:
        track = [line(0, 1000, mode="Tram"), line(1000, 1500, **attributes)]
    assert laid(scenario_of(*track, *STOPS)) == approx(1000, abs=0.02)


def test_a_network_that_is_all_planned_runs():
    assert metres(scenario_of(line(0, 1000, status="planned"), *STOPS)) == approx([800], abs=0.02)


@pytest.mark.parametrize(
    "start",
    [500, 500 + 0.8j, 512 + 3j, 498 - 0.5j],
    ids=["on the line", "beside it", "short of it", "across it"],
)
def test_a_branch_meets_a_line_that_has_no_vertex_there(start):
    branch = [line(start, 900 + 100j), point(900 + 100j, id="C")]
    draft = scenario_of(*TRACK, *branch, *STOPS, trips=("AB", "AC", "CA"))
    assert metres(draft) == approx([800, *[400 + math.hypot(400, 100)] * 2], abs=0.3)


def test_two_tracks_that_end_side_by_side_stay_apart():
    draft = scenario_of(line(0, 1000), line(5 + 2.8j, 995 + 2.8j), *STOPS)
    assert describe(draft)["switches"] == 0
    assert laid(draft) == approx(1990, abs=0.02)


def test_a_loop_may_end_on_its_own_line():
    ring = 1000 + 30j - 30j * np.exp(1j * np.linspace(0, 1.25 * math.pi, 30))
    back = ring[-1] - ring[-1].imag * (1 + 1j) * 0.5
    draft = scenario_of(line(0, *ring, back, back.real - 60 + 0.3j), *STOPS)
    assert describe(draft)["switches"] == 1


@pytest.mark.parametrize(
    "shared", [(0, 500), (0, 130, 310, 500), (0.5j, 200 - 0.6j, 400 + 0.4j, 500)]
)
def test_routes_that_lie_on_top_of_each_other_share_their_track(shared):
    routes = [line(0, 500, 1100), line(*shared, 900 + 100j), line(1100, 0)]
    draft = scenario_of(*routes, *STOPS, point(900 + 100j, id="C"), trips=("AB", "AC"))
    assert laid(draft) == approx(1100 + math.hypot(400, 100), abs=0.5)
    assert metres(draft) == approx([800, 400 + math.hypot(400, 100)], abs=0.1)


def test_a_line_for_each_direction_on_one_axis_runs_both_ways():
    routes = [line(0, 1000, oneway="yes"), line(1000, 0, oneway="yes")]
    assert metres(scenario_of(*routes, *STOPS, trips=("AB", "BA"))) == approx([800] * 2, abs=0.1)


@pytest.mark.parametrize(("height", "counts"), [(200.5, (1, 0)), (206, (0, 1))])
def test_heights_tell_a_flyover_from_a_diamond(height, counts):
    lines = [line(0, 1000), line(500 - 99j, 500 + 99j)]
    lines = [
        (shapely.force_3d(s, z), tags) for (s, tags), z in zip(lines, (200, height), strict=True)
    ]
    report = describe(scenario_of(*lines, *STOPS))
    assert (report["diamonds"], report["flyovers"]) == counts


def test_the_parts_of_a_feature_count_each():
    track = shapely.MultiLineString([line(0, 400)[0], line(1000, 400)[0]])
    stops = [(shapely.MultiPoint([shape]), attributes) for shape, attributes in STOPS]
    assert halts(scenario_of((track, {}), *stops)) == [100, 900]


def test_a_timetable_names_stops_far_from_the_line_by_id_or_by_name():
    stops = [
        point(100 + 45j, OBJECTID=2, STOP_NO=17.0, Line_Name="Red", Stat_Name="West", KEY="w"),
        point(900 - 70j, OBJECTID=17, STOP_NO=18.0, Line_Name="Red", Stat_Name="East", KEY="e"),
    ]
    draft = scenario_of(*TRACK, *stops, trips=[("17", "EAST")])
    assert halts(draft) == [100, 900]
    assert 'ids from "stop_no" and names from "stat_name"' in said(draft, "gis.stops")[0].message
    assert halts(scenario_of(*TRACK, *stops, trips=["ew"], network__id_attribute="KEY")) == [
        900,
        100,
    ]


def test_platforms_with_one_name_and_no_id_are_one_stop():
    stops = [point(100, name="A"), point(300 + 4j, name="A"), point(900 + 2j, name="B")]
    double = [line(0, 1000, oneway="yes"), line(1000 + 4j, 4j, oneway="yes")]
    draft = scenario_of(*double, *stops, trips=("AB", "BA"))
    assert metres(draft) == approx([800, 600], abs=0.02)


def test_a_feed_needs_no_layer_of_stops():
    feed = Feed(A=100 + 9j, B=900).trip("T", "AB").zip()
    assert halts(draft_of({"a.geojson": geojson(TRACK), "feed.zip": feed})) == [100, 900]


def test_the_exported_network_can_be_read_again():
    first = scenario_of(line(0, 1000, speed=30), *STOPS)
    export = json.dumps(network_geojson(first.day, first.inputs, first.findings)).encode()
    again = draft_of({"network.geojson": export} | timetable("AB"))
    assert halts(again) == [100, 900]
    assert {round(each.speed_limit * 3.6) for each in again.inputs.drawing.strokes} == {30}


def test_a_layer_of_stops_serves_a_map_that_has_none():
    files = {"map.osm": Map().way(0, 1000).xml(), "stops.geojson": geojson(STOPS)}
    assert halts(draft_of(files | timetable("AB"))) == [100, 900]


@pytest.mark.parametrize("track", ["map.osm", "roads.osm"])
@pytest.mark.parametrize(
    "stray",
    [
        {"old.geojson": geojson([line(0, 2000), point(300, id="A", name="A Street")])},
        {"trees.geojson": geojson([point(110, id="A")])},
        {"stops.geojson": geojson(STOPS)[:150]},
        {"old.shp": b"junk", "old.gpkg": b"junk"},
    ],
)
def test_a_stray_gis_file_leaves_a_scenario_as_it_was(track, stray):
    streets = Map().way(0, 1000).way(500j, 1000 + 500j, railway="no", highway="primary")
    files = {track: streets.xml(), "feed.zip": Feed(A=100, B=900).trip("T", "AB").zip()}
    draft = draft_of(files | stray)
    assert (laid(draft), halts(draft)) == (approx(1000, abs=0.02), [100, 900])
    assert {each.file for each in said(draft, "scenario.unused_file")} == stray.keys()


def test_a_feeds_zip_is_passed_on_whole_unless_it_holds_track(tmp_path):
    texts = {
        name: text.encode() for name, text in Feed(A=100, B=900).trip("T", "AB").texts().items()
    }
    (tmp_path / "feed.zip").write_bytes(zipped(texts | {"locations.geojson": geojson(TRACK)}))
    assert list(draft_from_path(tmp_path / "feed.zip", {}).recipe.files) == ["feed.zip"]
    (tmp_path / "all.zip").write_bytes(zipped(texts | {"track.geojson": geojson(TRACK)}))
    assert laid(draft_from_path(tmp_path / "all.zip", {})) == approx(1000, abs=0.02)


def with_virtual_table(folder):
    geopackage(folder, CRS, lines=TRACK)
    with closing(sqlite3.connect(folder / "city.gpkg")) as database:
        database.executescript(
            "PRAGMA writable_schema = 1; INSERT INTO sqlite_master VALUES "
            "('table', 'v', 'v', 0, 'CREATE VIRTUAL TABLE v USING VirtualOGR(''own.csv'')')"
        )
    return {"city.gpkg": (folder / "city.gpkg").read_bytes()}


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (lambda _: {"a.geojson": geojson(TRACK)[:-9]}, "broken at line 1"),
        (lambda _: {"a.geojson": geojson(TRACK).replace(b"[[", b'[["x"], [')}, "feature 1"),
        (lambda _: {"a.geojson": b"<OGRVRTDataSource/>"}, "broken at line 1"),
        (lambda _: {"a.gpkg": b"<OGRVRTDataSource/>"}, "does not start like"),
        (lambda _: {"a.shp": b"<OGRVRTDataSource/>" * 9}, "does not start like"),
        (lambda f: {"a.shp": shapefile(f, "a", TRACK, CRS)["a.shp"][:-8]}, "cut short"),
        (lambda f: {"a.gpkg": geopackage(f, CRS, a=TRACK)["city.gpkg"][:5000]}, "damaged"),
        (with_virtual_table, "virtual tables"),
        (lambda _: {"a.geojson": geojson([line(0, 9, railway="subway")])}, "network.railways"),
    ],
)
def test_a_file_that_is_no_use_says_why(files, words, tmp_path):
    files = files(tmp_path)
    [error] = errors(draft_of(files | timetable("AB")))
    assert error.file in files
    assert words in error.message


def test_houstons_red_line_is_as_long_as_its_features_in_feet(shared):
    files = {file.name: file.read_bytes() for file in (shared / "data/gis/houston").iterdir()}
    ends = ("Fannin South", "Northline Transit Center / HCC")
    draft = draft_of(files | timetable(ends, ends[::-1], minutes=50))
    # The attribute Shape_Leng, less what lies beyond the two end stops.
    common = 21_052 + 14_778 + 1_518 + 24_929 + 1_180 - 1_767 - 374
    feet = [common + 4_608, common + 4_843]
    assert sorted(metres(draft)) == approx([each * 0.3048 for each in feet], rel=0.005)


def test_sheffields_track_is_as_long_as_on_the_globe(shared):
    content = (shared / "data/gis/sheffield-tram.geojson").read_bytes()
    true = pyproj.Geod(ellps="WGS84").geometry_length(shapely.from_geojson(content))
    assert laid(draft_of({"tram.geojson": content})) == approx(true, rel=0.002)


@pytest.mark.parametrize("longitude", [math.nan, math.inf])
def test_a_stop_with_no_number_for_a_position_does_not_hide_the_system(longitude):
    stops = json.loads(geojson([*STOPS[:1], point(500, id="C")]))
    stops["features"][1]["geometry"]["coordinates"][0] = longitude
    files = {"track.geojson": geojson(TRACK), "stops.geojson": json.dumps(stops).encode()}
    draft = draft_of(files | timetable("AB"))
    assert not said(draft, "gis.needs_crs")
    assert "left out 1 feature" in said(draft, "gis.astray")[0].message
