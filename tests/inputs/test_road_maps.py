"""Roads from small maps. Points are metres east and north, and ways are numbered from 1."""

import json

import pytest
from pytest import approx

from simcore.cache.stages import StageCache
from simcore.findings import Findings
from simcore.inputs.parsing import parse
from simcore.inputs.roads.map_reading import read_map_roads
from simcore.inputs.settings.keys import RoadSettings
from tests.maps import CRS, ORIGIN, Feed, Map


class Streets(Map):
    def road(self, *points, highway="residential", **tags):
        self.way(*points, highway=highway, **tags)
        del self.ways[-1][1]["railway"]
        return self

    def signal(self, *points):
        for point in points:
            self.node(point, highway="traffic_signals")
        return self


def crossroads(**main):
    streets = Streets().road(-300, -100, -15, 0, highway="primary", **main)
    return streets.road(0, 300, highway="primary", **main).road(0, 300j).road(0, -300j)


def town(size=4):
    streets, steps = Streets(), range(0, 250 * size, 250)
    for y in steps:
        streets.road(*(x + 1j * y for x in steps)).road(*(y + 1j * x for x in steps))
    return streets.road(-400, 0, highway="primary").road(steps[-1], 2000, highway="primary")


def read(streets, keeps_left=False, **settings):
    content = streets if isinstance(streets, bytes) else streets.xml()
    findings = Findings("roads.osm")
    roads = read_map_roads(content, RoadSettings(**settings), findings, CRS, keeps_left)
    return roads, {finding.code: finding.message for finding in findings}


def ends(section):
    points = (complex(*section.points[end]) - ORIGIN for end in (0, -1))
    return tuple(complex(round(point.real), round(point.imag)) for point in points)


def by_ends(roads):
    return {ends(section): section for section in roads.sections}


def bans(roads):
    places = {section.id: ends(section) for section in roads.sections}
    return {(places[a][0], places[b][1]) for a, b in roads.banned}


def lights(roads):
    places = {section.id: ends(section) for section in roads.sections}
    return {places[light.section]: light for light in roads.lights}


def scenario(files, **settings):
    findings = Findings()
    overrides = {key.replace("__", "."): value for key, value in settings.items()}
    inputs = parse(files, overrides, StageCache(), findings)
    return inputs, [finding.code for finding in findings if finding.severity == "error"]


def test_ways_are_joined_between_junctions():
    streets = Streets().road(0, 100, maxspeed="20", name="A").road(400, 100, maxspeed="60", ref="B")
    section = by_ends(read(streets)[0])[0, 400]
    assert (section.id, section.name, len(section.points)) == ("w1_1_3", "B", 3)
    assert section.length == approx(400, abs=0.1)
    assert section.speed * 3.6 == approx(400 / (100 / 20 + 300 / 60), abs=0.01)


@pytest.mark.parametrize(
    ("tags", "lanes"),
    [
        ({}, [1, 1]),
        ({"oneway": "yes", "lanes": "3"}, [3, None]),
        ({"oneway": "-1"}, [None, 1]),
        ({"highway": "motorway"}, [2, None]),
        ({"junction": "roundabout"}, [1, None]),
        ({"lanes": "4"}, [2, 2]),
        ({"lanes": "3", "lanes__backward": "1"}, [2, 1]),
        ({"lanes": "many"}, [1, 1]),
    ],
)
def test_directions_and_lanes(tags, lanes):
    found = by_ends(read(Streets().road(0, 200, **tags))[0])
    assert [found[way].lanes if way in found else None for way in ((0, 200), (200, 0))] == lanes


@pytest.mark.parametrize(
    ("value", "kmh"),
    [("DE:urban", 50), ("DE:rural", 100), ("DE:zone:20", 20), ("25 mph", 40.23), ("signals", 30)],
)
def test_speeds(value, kmh):
    roads, _ = read(Streets().road(0, 200, maxspeed=value))
    assert roads.sections[0].speed * 3.6 == approx(kmh, abs=0.01)


def test_closed_and_unconnected_roads_are_left_out():
    streets = crossroads().road(300, 500, access="private").road(300j, 500j, highway="service")
    streets.road(-300, -500, access="no", motor_vehicle="yes").road(900, 1000)
    roads, said = read(streets)
    assert {end for _, end in by_ends(roads)} == {0, 300, -500, 300j, -300j}
    assert said["map.roads_left_out"].startswith("0.2 of 3.0 km")


def test_one_way_roads_lead_in_and_out():
    streets = crossroads().road(-300 + 200j, -300, oneway="yes").road(300, 600, oneway="yes")
    roads, _ = read(streets)
    assert (-300 + 200j, -300) in by_ends(roads)
    assert [ends(section) for section in roads.sections if section.is_exit] == [(300, 600)]


def test_a_crossing_of_a_dual_carriageway_is_one_junction():
    streets = Streets().road(-200, 0, 200, oneway="yes").road(-200j, 0, 15j, 200j)
    roads, _ = read(streets.road(200 + 15j, 15j, -200 + 15j, oneway="yes"))
    found = by_ends(roads)
    assert len(found) == 8
    assert found[-200j, 0].to_node == found[200j, 15j].to_node
    assert not roads.banned


def test_a_junction_opens_no_turn_that_its_roads_do_not_have():
    streets = Streets().road(-200, 0, 200j).road(0, -200j).road(0, 15, oneway="yes")
    roads, _ = read(streets.road(15 - 200j, 15, 200))
    assert bans(roads) == {(a, b) for a in (200, 15 - 200j) for b in (-200, 200j, -200j)}


def test_a_street_with_many_side_streets_is_not_one_junction():
    streets = Streets().road(*range(0, 400, 20))
    for x in range(0, 400, 20):
        streets.road(x, x + 100j)
    roads, _ = read(streets)
    assert len({s.to_node for s in roads.sections if ends(s)[1].imag == 0}) >= 4


def test_a_roundabout_outranks_the_roads_that_enter_it():
    streets = Streets().road(40, 40j, -40, -40j, 40, junction="roundabout")
    found = by_ends(read(streets.road(40, 300, highway="trunk").road(-40, -300))[0])
    assert found[-40, 40].rank > found[300, 40].rank > found[-300, -40].rank


@pytest.mark.parametrize(
    ("rule", "banned"), [("no_left_turn", {300j}), ("only_left_turn", {300, -300j})]
)
def test_turn_restrictions(rule, banned):
    streets = crossroads()
    members = [("from", "way", 1), ("via", "node", streets.node(0)), ("to", "way", 3)]
    tags = {"type": "restriction", "restriction": rule}
    xml = "".join(f'<member role="{r}" type="{t}" ref="{n}"/>' for r, t, n in members)
    xml += "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
    xml = streets.xml().replace(b"</osm>", f'<relation id="1">{xml}</relation></osm>'.encode())
    document = json.loads(streets.overpass())
    members = [{"role": r, "type": t, "ref": n} for r, t, n in members]
    document["elements"].append({"type": "relation", "id": 1, "members": members, "tags": tags})
    for content in (xml, json.dumps(document).encode()):
        assert bans(read(content)[0]) == {(-300, to) for to in banned}


@pytest.mark.parametrize("keeps_left", [False, True])
def test_the_kerb_serves_the_direction_beside_it(keeps_left):
    streets = Streets().road(0, 100, 200, 300, parking__right="lane")
    streets.node(50 - 6j, highway="bus_stop")
    streets.node(100, highway="bus_stop")
    streets.node(200, highway="crossing")
    found = by_ends(read(streets, keeps_left)[0])
    near, far = (found[way] for way in [(0, 300), (300, 0)][:: -1 if keeps_left else 1])
    assert (near.bus_stops, near.crossings, near.has_parking) == (2, 1, True)
    assert (far.bus_stops, far.crossings, far.has_parking) == (1, 1, False)


def test_a_car_park_lies_at_the_nearest_street():
    streets = crossroads().way(200 + 20j, 220 + 20j, 220 + 40j, amenity="parking", capacity="200")
    roads, _ = read(streets)
    (park,) = roads.car_parks
    assert (park.spaces, park.share) == (200, approx(0.02))
    assert park.section == by_ends(roads)[0, 300].id


def test_a_signal_before_a_junction_gives_all_its_approaches_lights():
    found = lights(read(crossroads().signal(-15))[0])
    main, side = found[-300, 0], found[300j, 0]
    assert (main.green, side.green) == (6 + 56, 6 + 14)  # 70 s to share by 4 to 1
    assert (side.offset - main.offset) % 90 == main.green + 4
    assert (found[300, 0].offset, found[-300j, 0].offset) == (main.offset, side.offset)
    assert not read(crossroads().signal(-15), map_lights=False)[0].lights


def test_a_signal_far_from_junctions_is_a_crossing():
    found = lights(read(crossroads().signal(-100), cycle=60)[0])
    assert {way: light.green for way, light in found.items()} == {(-300, -100): 42, (0, -100): 42}


def test_the_assumed_demand_follows_the_lane_km():
    roads, said = read(town())
    lane_km = 2 * (8 * 0.75 + 0.4 + 1.25)
    assert 3600 * sum(row.rate for row in roads.demand) == approx(15 * lane_km, rel=1e-3)
    assert by_ends(roads)[-400, 0].id in {row.from_section for row in roads.demand}
    assert max(roads.demand[0].profile) == 1
    assert "assumed" in said["map.road_demand"]
    stated, _ = read(town(), trips_per_hour=500)
    assert 3600 * sum(row.rate for row in stated.demand) == approx(500)


def test_the_assumed_demand_does_not_overload_a_bottleneck():
    streets = Streets().road(-20_000, 0, highway="motorway", lanes="8")
    streets.road(0, 100, highway="primary").road(100, 20_000, highway="motorway", lanes="8")
    roads, _ = read(streets)
    through = [row for row in roads.demand if row.from_section == by_ends(roads)[-20_000, 0].id]
    assert 0 < 3600 * sum(row.rate for row in through) <= 0.6 * 1800 / 2  # the lane gives way


def test_every_format_gives_the_same_roads(tmp_path):
    streets = town(3).signal(250 + 250j)
    assert read(streets) == read(streets.pbf(tmp_path)) == read(streets.overpass(geometry=True))


def test_a_map_with_no_roads_says_what_it_has():
    roads, said = read(Streets().road(0, 100, highway="footway"))
    assert roads is None
    assert '"footway"' in said["map.no_roads"]


TRAMS = {
    "city.osm": crossroads().way(-250 + 2j, 250 + 2j).xml(),
    "feed.zip": Feed(A=-200, B=200).trip("t", "AB").zip(),
}


@pytest.mark.parametrize(
    ("files", "settings", "has_roads"),
    [
        (TRAMS, {}, False),
        (TRAMS, {"road__from_map": True}, True),
        (TRAMS | {"roads.json": crossroads().overpass()}, {}, True),
        (TRAMS | {"road_sensors.csv": b"sensor,section\nWest,w1_1_4\n"}, {}, True),
        ({"roads.osm": TRAMS["city.osm"], "feed.zip": TRAMS["feed.zip"]}, {}, True),
        ({"roads.osm": crossroads().xml()}, {}, True),
        ({"city.osm": crossroads().xml()}, {}, True),
    ],
)
def test_when_a_map_gives_roads(files, settings, has_roads):
    inputs, errors = scenario(files, **settings)
    assert not errors
    assert (inputs.roads is not None) == has_roads
    assert bool(inputs.drawing.strokes) == ("feed.zip" in files)


def test_a_map_of_tramways_still_needs_a_timetable():
    files = {"city.osm": Map().way(0, 500, highway="residential").xml()}
    assert scenario(files)[1] == ["scenario.missing_file"]


def test_roads_beside_a_drawing_need_its_coordinate_system():
    files = {"network.dxf": b"", "roads.osm": crossroads().xml(), "feed.zip": TRAMS["feed.zip"]}
    assert "map.needs_crs" in scenario(files)[1]
    assert scenario(files, network__crs=CRS)[0].roads.crs == CRS
