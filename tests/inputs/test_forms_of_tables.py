"""Every kind of table gives the same inputs in each form that people save it in."""

from dataclasses import fields, is_dataclass
from functools import cache

import numpy as np
import pytest

from simcore.inputs.files.recognition import TABLES
from simcore.inputs.sheets.units import UNITS
from simcore.inputs.tables.station_tracks import Alternatives
from tests.building import straight_line
from tests.maps import draft_of
from tests.spreadsheets import as_csv, xlsx

# Each has its header, its units and its rows, with | between them.
KINDS = {
    "timetable": "trip,line,stop,arrival,departure|id,id,id,hh:mm,hh:mm"
    "|T,1,A,8:00,8:00|T,1,Ö,8:02,8:02|T,1,C,8:04,8:04|U,2,Ö,8:05,8:05|U,2,C,8:07,8:07",
    "routes": "route,switch,position|[id],[id],[-]|R,W1,left|Ö,W1,right",
    "halting": "stop,distribution,mean,max|,,s,s|A,constant,20.5,1200|Ö,constant,30,90",
    "running": "from_stop,to_stop,mean,hold_up|-,-,ratio,[s]|A,Ö,0.9,12.5|Ö,C,0.8,4",
    "vehicles": "vehicle_type,length,max_speed_kmh,acceleration,braking,capacity,tonnes"
    "|name,m,km/h,m/s²,m/s^2,persons,t|Göteborg,26.5,70,1.125,1.2,180,32|long,45,60,1,1.3,1100,58.5",
    "entry_delays": "line,probability,distribution,mean|,0-1,,sec"
    "|1,0.25,constant,60|2,0.5,constant,9",
    "stop_map": "timetable_stop,network_stop|id,id|A,A|Ö,Ö",
    "tracks": "stop,alternative|(id),(id)|A,Ö|Ö,C",
    "layovers": "stop,layover,min_layover|,,seconds|A,on_track,120.5|Ö,off_track,1200",
    "passengers": "stop,boardings_per_hour|,pax/h|A,1100|Ö,30",
    "demand": "origin,destination,from,to,passengers|,,hh:mm,hh:mm,pax"
    "|A,Ö,8:00,9:00,3900|Ö,C,8:00,9:00,12.5",
    "demand matrix": ",A,Ö,C|,pax,pax,pax|A,0,3900,12.5|Ö,0,0,40|C,0,0,0",
    "counts": "stop,boardings,alightings|,Fahrgäste,Fahrgäste|A,3900,0|Ö,20,1400|C,0,2520",
    "board_alight": "trip_id,stop_id,boardings,alightings|,,count,count|T,A,12,0|T,Ö,3,5|T,C,0,10",
    "stop_visits": "trip_id_scheduled,stop_id,boarding_1|,,[persons]|T,A,12|T,Ö,3",
    "passenger_events": "stop_id,event_type,event_timestamp,event_count|,,ISO 8601,n"
    "|A,Passenger boarded,2025-04-23T08:00:00,2|Ö,Passenger boarded,2025-04-23T08:02:00,3",
    "station_activities": "stop_id,time_period_start,time_period_end,total_entries|,,,persons"
    "|A,2025-04-23T08:00:00,2025-04-23T09:00:00,1300|Ö,2025-04-23T08:00:00,2025-04-23T09:00:00,9",
    "rider_trip": "boarding_stop_id,alighting_stop_id,boarding_time|id,id,hh:mm:ss"
    "|A,Ö,08:00:00|Ö,C,08:02:00",
    "connections": "stop,from_line,to_line,longest_wait,walk|,,,s,s|Ö,1,2,1200,30.5|C,2,1,90,20",
    "platforms": "stop,places|,trams|A,2|Ö,1",
    "signals": "signal,x,y,length|,m,m,m|S1,300.5,0,1100|Öst,1500,0,250",
    "lights": "light,x,y,cycle,green|,m,m,s,s|L1,400.5,0,90,30|Öst,1600,0,60,22.5",
    "depots": "depot,x,y,capacity|,m,m,vehicles|North,20.5,0,12|Öst,3900,0,30",
    "disruptions": "disruption,start,end,from_stop,to_stop,speed_kmh|,hh:mm,hh:mm,,,km/h"
    "|restriction,8:00,9:00,A,Ö,12.5|restriction,9:00,9:30,Ö,C,20",
    "roads": "section,from_node,to_node,length,throughput|,,,m,veh/h"
    "|ab,a,b,1200,1800|bö,b,ö,310.5,900",
    "road_nodes": "node,x,y|,m,m|a,0,500|b,1200,500.5|ö,1500,500",
    "road_demand": "origin,vehicles_per_hour|,1/h|ab,1200|bö,90",
    "turns": "from_section,to_section,probability|,,[-]|ab,bö,1",
    "road_vehicles": "road_vehicle,size,max_speed_kmh|,cars,km/h|car,1,90|Öltank,2.5,72",
    "road_lights": "section,cycle,green|,s,s|ab,90,40.5",
    "car_parks": "car_park,section,spaces,share,stay|,,cars,0..1,s"
    "|Öst,ab,1200,0.1,3600|West,ab,80,0.2,900",
    "road_sensors": "sensor,section|name,id|Öst,ab|West,bö",
}
OF_ROADS = [*KINDS][[*KINDS].index("roads") :]
# The cause of a finding, and its place, differ with the form.
PLACES = ("file", "row", "rows", "written", "origin", "settings_file")


def rows_of(kind):
    header, units, *rows = (row.split(",") for row in KINDS[kind].split("|"))
    return header, units, rows


def is_measured(kind, column):
    return column in UNITS or (kind == "demand matrix" and column != "")


def with_numbers(kind, write):
    header, _, rows = rows_of(kind)
    measured = [is_measured(kind, column) for column in header]
    return [header] + [
        [write(float(c)) if m else c for m, c in zip(measured, row, strict=True)] for row in rows
    ]


def plain(kind):
    return with_numbers(kind, "{:g}".format)


def german(value, form="g"):
    return f"{value:{form}}".translate(str.maketrans(",.", ".,"))


def with_total(kind):
    _, *rows = with_numbers(kind, float)
    sums = [sum(each) if isinstance(each[0], float) else "" for each in zip(*rows, strict=True)]
    return [*plain(kind), [], ["Total", *sums[1:]]]


def with_units(kind, instead=""):
    header, units, rows = rows_of(kind)
    return [header, [unit and (instead or unit) for unit in units], *rows]


def with_units_in_the_header(kind):
    header, units, rows = rows_of(kind)
    stated = zip(header, (unit.strip("[-]") for unit in units), strict=True)
    return [
        [f"{name} [{unit}]" if name in UNITS and unit else name for name, unit in stated],
        *rows,
    ]


FORMS = {
    "German": lambda kind: as_csv(with_numbers(kind, german), ";").encode("cp1252"),
    "Unicode text": lambda kind: as_csv(plain(kind), "\t").encode("utf-16"),
    "title and blank rows": lambda kind: as_csv(
        [["Winter plan"], [], *plain(kind), [], [""] * 3]
    ).encode("utf-8-sig"),
    "thousands": lambda kind: as_csv(with_numbers(kind, "{:,g}".format)).encode(),
    "German thousands": lambda kind: as_csv(
        with_numbers(kind, lambda value: german(value, ",.4f")), ";"
    ).encode(),
    "French thousands": lambda kind: as_csv(
        with_numbers(kind, lambda value: german(value, ",g").replace(".", "\u202f")), ";"
    ).encode(),
    "units": lambda kind: as_csv(with_units(kind)).encode(),
    "dashes for units": lambda kind: as_csv(with_units(kind, "-")).encode(),
    "units in the header": lambda kind: as_csv(with_units_in_the_header(kind)).encode(),
    "total": lambda kind: as_csv(with_total(kind)).encode(),
}


def file_of(kind):
    return f"{kind.split()[0]}.csv"


@cache
def drawing():
    return straight_line(4000, A=100, Ö=900, C=1700).files()["network.dxf"]


def drafted(files, kind=""):
    needed = ["timetable", *(OF_ROADS[:3] if kind in OF_ROADS else ())]
    others = {file_of(each): as_csv(plain(each)).encode() for each in needed if each != kind}
    return draft_of({"network.dxf": drawing()} | others | files)


def content(value):
    """As plain data, without where it was read."""
    if isinstance(value, Alternatives):
        return value.of("1")
    if is_dataclass(value):
        names = (field.name for field in fields(value) if field.name not in PLACES)
        return {name: content(getattr(value, name)) for name in names}
    if isinstance(value, dict):
        return {key: content(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [*map(content, value)]
    return "nan" if value != value else value


def outcome(files, kind=""):
    draft = drafted(files, kind)
    return content(draft.inputs), {f.code for f in draft.findings if f.severity == "error"}


@cache
def expected(kind):
    return outcome({file_of(kind): as_csv(plain(kind)).encode()}, kind)


def test_every_kind_of_table_has_a_sample():
    assert {*TABLES} <= {*map(file_of, KINDS)}


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_means_the_same_in_every_form(kind):
    inputs, errors = expected(kind)
    assert inputs != outcome({}, kind)[0]
    assert not any(code.startswith("table.") for code in errors)
    for form, write in FORMS.items():
        assert outcome({file_of(kind): write(kind)}, kind) == (inputs, errors), form


@pytest.mark.parametrize("demand", ["demand matrix", "counts"])
def test_a_workbook_has_a_sheet_for_each_table_with_a_title_units_and_a_total(demand):
    def sheet(kind):
        header, *rows = with_numbers(kind, float)
        return [["Winter plan"], header, rows_of(kind)[1], *rows, with_total(kind)[-1]]

    left_out = ("demand", "demand matrix", "counts", "routes", "tracks")
    kinds = [demand, *(each for each in KINDS if file_of(each) in TABLES and each not in left_out)]
    book = {"plan.xlsx": xlsx({kind.split()[0]: sheet(kind) for kind in kinds})}
    files = {file_of(kind): as_csv(plain(kind)).encode() for kind in kinds}
    assert outcome(book, "timetable") == outcome(files, "timetable")


def remarks(name, text):
    findings = drafted({f"{name}.csv": text.encode()}).findings
    return [(each.code, each.row) for each in findings if each.code.startswith("table.")]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("layovers", "stop,layover,min_layover\n,,min\nA,on_track,2"),
        ("layovers", "stop,layover,min_layover\n,,[Viertelstunden]\nA,on_track,2"),
        ("connections", "stop,from_line,to_line,longest_wait,walk\n,,,s,m\nÖ,1,2,60,80"),
        ("counts", "stop,boardings\n,pax/h\nA,200"),
        ("demand", ",A,C\n,thousands,thousands\nA,0,2\nC,1,0"),
        ("entry_delays", "probability,distribution,mean\n%,,s\n0.5,constant,60"),
    ],
)
def test_another_unit_than_the_columns_is_refused(name, text):
    assert sorted(remarks(name, text)) == [("table.units_row", 2), ("table.wrong_unit", 2)]


def test_another_unit_in_the_header_is_refused():
    assert remarks("depots", "depot,X (km),Y (m)\nD,0.5,0") == [("table.wrong_unit", 1)]


def test_ids_that_look_like_units_are_data():
    assert remarks("stop_map", "timetable_stop,network_stop\nm,s") == []


@pytest.mark.parametrize(
    ("delimiter", "cells", "meant"),
    [
        (",", ["3,900", "830"], 3900),
        (",", ["3,900", "2.5"], 3900),
        (",", ["3,900", "2,5"], 3.9),
        (",", ["3.900", "830"], 3.9),
        (",", ["3,900", "1,200"], None),
        (";", ["3.900", "830"], 3900),
        (";", ["3.900", "1.200,5"], 3900),
        (";", ["3.900", "2.5"], 3.9),
        (";", ["3,900", "2,5"], 3.9),
        (";", ["3.900", "2,5"], 3900),
        ("\t", ["3.900", "2,5"], None),
        (";", ["3,900", "830"], None),
        ("\t", ["3,900", "830"], None),
        ("\t", ["3.900", "830"], None),
    ],
)
def test_the_column_and_the_delimiter_tell_thousands_from_decimals(delimiter, cells, meant):
    text = as_csv([["stop", "boardings"], *zip("AC", cells, strict=True)], delimiter)
    draft = drafted({"counts.csv": text.encode()})
    doubts = [f.row for f in draft.findings if "could mean 3.9 or 3900" in f.message]
    assert doubts == ([] if meant else [2])
    assert not meant or draft.inputs.demand.counts.boardings[0] == meant


def test_an_origin_with_only_dashes_is_no_row_of_units():
    assert remarks("demand", ",A,C\nA,-,-\nC,5,-") == []


def test_a_depot_is_not_moved_by_a_mark_for_thousands():
    assert remarks("depots", 'depot,x,y\nD,"3,900",0') == [("table.bad_value", 2)]


def test_a_depot_that_is_only_named_like_a_total_stays_with_a_warning():
    text = "depot,x,y\nNorth,20,0\nTotal Garage,3900,0"
    assert remarks("depots", text) == [("table.like_a_total", 3)]
    depots = drafted({"depots.csv": text.encode()}).inputs.equipment.depots
    assert [depot.name for depot in depots] == ["North", "Total Garage"]


@pytest.mark.parametrize(
    "text", ["origin,destination,passengers\n1,2,7\nSomme,2,7", ",1,2,Somme\n1,0,7,0\nSomme,0,7,0"]
)
def test_a_stop_that_is_named_like_a_total_keeps_its_journeys(text):
    plan = straight_line(**{"1": 100, "Somme": 500, "2": 900}).trip("T", ["1", "Somme", "2"])
    assert plan.table("demand", text).load().inputs.demand.journeys.counts.tolist() == [7, 7]


def test_subtotals_are_skipped_too():
    text = "stop,boardings\nA,10\nÖ,20\nWest Total,30\nC,5\nEast Total,5\nGrand Total,35"
    assert remarks("counts", text) == [("table.total_row", row) for row in (4, 6, 7)]
