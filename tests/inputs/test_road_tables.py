"""The road tables, from the files to `Inputs.roads`."""

import pytest
from pytest import approx

from tests.inputs.crossroads import CROSSROADS, LIGHTS, NODES, PARKS, ROADS, TURNS, read


def errors(settings=None, **tables):
    found = read(settings, **tables)[1]
    return [(f.code, f.file, f.row) for f in found if f.severity == "error"]


def test_roads_need_neither_track_nor_timetable():
    roads, findings = read()
    assert not findings
    assert [section.length for section in roads.sections] == [150, 300, 15, 100]
    assert [section.room for section in roads.sections] == approx([40, 40, 3, 100 / 7.5])
    assert [demand.rate for demand in roads.demand] == approx([0.1, 0.05])
    assert roads.vehicles[1].max_speed == approx(20)


def test_a_timetable_beside_roads_still_needs_its_track():
    timetable = "trip,line,stop,arrival,departure\n1,1,A,7:00,7:00\n1,1,B,7:02,7:02"
    assert errors(timetable=timetable) == [("scenario.missing_file", "network.dxf", None)]


def test_a_length_follows_the_bends_unless_it_is_given():
    header = "section,from_node,to_node,shape,length,throughput\n"
    roads, _ = read(roads=f"{header}wc,w,c,-150 40; -30 40,,900\nsc,s,c,,60,\nce,c,e,,,")
    assert [section.length for section in roads.sections[:2]] == approx([40 + 120 + 50, 60])
    assert roads.sections[0].throughput == approx(0.25)


def test_rounded_probabilities_are_made_to_sum_to_one():
    roads, _ = read(turns=TURNS + "wc,ce,0.33,,none\nwc,cn,0.33,,sc\nwc,exit,33%,,")
    assert [turn.probability for turn in roads.turns] == approx([1 / 3] * 3)
    assert [turn.gives_way_to for turn in roads.turns] == [(), ("sc",), None]


def test_a_wrong_sum_is_named_and_a_wrong_name_gets_a_suggestion():
    _, findings = read(turns=TURNS + "wc,ce,0.5\nwc,cn,0.4", road_sensors="sensor,section\nA,wcc")
    assert 'Did you mean "wc"?' in findings[0].message
    assert "sum to 0.9." in findings[1].message


@pytest.mark.parametrize(
    ("table", "text", "code", "row"),
    [
        ("roads", ROADS + "\nwc,w,c", "table.contradiction", 6),
        ("roads", ROADS + "\nx,w,nowhere", "road.unknown_name", 6),
        ("roads", ROADS + "\nx,w,w", "table.contradiction", 6),
        ("roads", ROADS + "\nexit,c,w", "road.reserved_name", 6),
        ("roads", ROADS + "\nx,c,w,,1.5", "table.bad_value", 6),
        ("roads", ROADS + "\nx,c,w,,,,lorry van", "road.unknown_name", 6),
        (
            "roads",
            "section,from_node,to_node,initial\nwc,w,c,20\nsc,s,c,4",
            "table.contradiction",
            3,
        ),
        ("road_nodes", NODES.replace("300", "far"), "table.bad_value", 4),
        ("roads", ROADS + "\n,c,w", "table.missing_value", 6),
        ("roads", ROADS.replace("Street,2", "Street,#REF!"), "table.error_cell", 2),
        ("road_vehicles", "road_vehicle\ncar\nlorry", "table.missing_column", 1),
        ("turns", TURNS + "wc,ce,0.5\nwc,cn,#DIV/0!", "table.error_cell", 3),
        ("road_nodes", "", "scenario.missing_file", None),
        ("road_demand", "origin,vehicles_per_hour,road_vehicle\ncn,5,lorry", "road.closed", 2),
        ("road_demand", "origin|vehicles_per_hour\nwc|2,5\nsc|1.200", "table.bad_value", 3),
        ("turns", TURNS + "wc,sc,1", "road.not_joined", 2),
        ("turns", TURNS + "wc,ce,1\nwc,ce,1", "table.contradiction", 3),
        ("turns", TURNS + "wc,ce,0.5\nwx,cn,0.5", "road.unknown_name", 3),
        ("turns", TURNS + "wc,cn,1,lorry", "road.closed", 2),
        ("turns", TURNS + "wc,ce,1,,cn", "road.not_joined", 2),
        ("road_lights", LIGHTS + "wc,60,25\nsc,90,25", "table.contradiction", 3),
        ("road_lights", LIGHTS + "wc,60,61", "table.contradiction", 2),
        ("car_parks", PARKS + "A,wc,9,0.6,60\nB,wc,9,0.4,60", "road.probabilities", 3),
        ("car_parks", PARKS + "A,wc,1.000,0.1,60", "table.bad_value", 2),
        ("car_parks", PARKS + "A,wc,9,0.1,60,10", "table.contradiction", 2),
    ],
)
def test_one_fault_gives_one_error_at_its_row(table, text, code, row):
    assert errors(**{table: text}) == [(code, f"{table}.csv", row)]


def test_a_road_table_needs_a_network():
    found = errors(roads="", road_nodes="", road_vehicles="")
    assert found == [("road.no_network", "road_demand.csv", None)]


def test_the_traffic_ends_after_it_starts():
    [(code, *_)] = errors({"road.from": "09:00", "road.to": "08:00"})
    assert code == "settings.bad_value"


def test_tables_are_known_by_their_headers_and_ids_survive_a_spreadsheet():
    renamed = {
        "a": "section,from_node,to_node\n007,1.0,2.0",
        "b": "node,x,y\n1,0,0\n2,90,0",
        "c": "origin,vehicles_per_hour\n7,60",
    }
    roads, _ = read(**dict.fromkeys(CROSSROADS, ""), **renamed)
    assert (roads.sections[0].to_node, roads.demand[0].from_section) == ("2", "007")


def test_tables_that_only_resemble_road_tables_are_left_alone_where_there_are_no_roads():
    others = {"masts": NODES, "links": "from_node,to_node,length\na,b,5"}
    _, findings = read(**dict.fromkeys(CROSSROADS, ""), **others)
    assert {f.code for f in findings} == {"scenario.missing_file", "scenario.unused_file"}


@pytest.mark.parametrize(
    ("x", "is_doubted"),
    [('"1,250"', True), ("1.250", True), ("86.603", False), ("1250.500", False)],
)
def test_a_node_is_not_moved_by_a_thousands_separator(x, is_doubted):
    found = errors(road_nodes=NODES.replace("300", x))
    assert found == [("table.bad_value", "road_nodes.csv", 4)] * is_doubted


def test_nodes_in_degrees_are_named_as_such():
    nodes = "node,x,y\nc,8.7,49.4\nw,8.69,49.4\ne,8.71,49.4\ns,8.7,49.39\nn,8.7,49.41"
    assert "not degrees" in read(road_nodes=nodes)[1][0].message


def test_the_hours_do_not_start_before_midnight():
    assert [code for code, *_ in errors({"road.to": "00:00"})] == ["settings.bad_value"]
