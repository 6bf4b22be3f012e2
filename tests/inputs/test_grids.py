"""The classic timetable: a grid of stops by trips."""

from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcore.edits.file import write_edits
from simcore.edits.kinds import parse_edit
from simcore.findings import Findings
from simcore.inputs.files.sources import Sources
from simcore.inputs.sheets.known_names import KnownNames
from tests.spreadsheets import STOPS, TRIPS, as_csv, calls, draft_with, grid, places, trips_of, xlsx

CLEAN = as_csv(grid())


def page(text, name="timetable.csv"):
    """Rows are parted by slashes."""
    return {name: "\n".join(row.strip() for row in text.split("/"))}


def departures(files):
    """Of each trip: its line, and the last digit of each stop with the time."""
    return [
        f"{line}: " + " ".join(f"{stop[-1]}@{departure}" for stop, _, departure in stops)
        for _, line, stops in trips_of(files)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Line 4/Stop,T1,T2/1001,7:05,7:55/1002,7:10,8:00/1003,7:14,8:04",
        "Linie 4 Richtung Łąka//;T1;T2/1001;07.05;07.55/1002;07.10;08.00/1003;07.14;08.04",
        "Line,4,4/Trip,T1,T2/1001,705,755/1002,710,800/1003,714,804",
        "Line,4/Trip,T1,T2/1001,7.05,7.55/1002,7.1,8/1003,7.14,8.04",
        "Line 4/km,Name,Stop ID,T1,T2/0.0,Teatr,1001,7:05,7:55/0.8,Poczta,1002,7:10,8:00"
        "/1.6,Łąka,1003,7:14,8:04",
        "Line 4/Trip,1001,1002,1003/T1,7:05,7:10,7:14/T2,7:55,8:00,8:04",
        "Trip,Line,1001,1002,1003/T1,4,7:05,7:10,7:14/T2,4,7:55,8:00,8:04",
        "Line 4/Stop,T1/1001,7:05/1002,7:10/1003,7:14//Stop,T2/1001,7:55/1002,8:00/1003,8:04",
        "Line 4/Stop,T1,,T2/1001,7:05,,7:55/1002,7:10,,8:00/1003,7:14,,8:04//Valid from May",
    ],
)
@pytest.mark.parametrize("name", ["timetable.csv", "winter.txt"])
def test_a_grid_gives_the_trips_of_the_long_table(text, name):
    assert trips_of(page(text, name)) == TRIPS


MISLEADING_NAMES = ["Station", "Halt", "Line End", "Road to Mill", "Route 66 Diner", "17", "Zoo"]
NOTATIONS = [
    lambda hour, minute: f"{hour}:{minute:02}",
    lambda hour, minute: f"{hour:02}.{minute:02}",
    lambda hour, minute: f"{(hour * 60 + minute) / 1440:.9f}",
]


@st.composite
def minutes_of_trips(draw, stops):
    """Each trip has None where it does not call. Some run past midnight."""
    start, trips = draw(st.sampled_from([425, 1405])), []
    for number in range(draw(st.integers(1, 4))):
        steps = draw(st.lists(st.integers(1, 4), min_size=stops, max_size=stops))
        skipped = draw(st.sets(st.integers(0, stops - 1), max_size=stops - 2))
        times = enumerate(accumulate(steps))
        trips.append([None if n in skipped else start + 30 * number + t for n, t in times])
    return trips


@settings(max_examples=300)
@given(
    stops=st.lists(st.sampled_from(MISLEADING_NAMES), min_size=2, unique=True),
    written=st.sampled_from(NOTATIONS),
    corner=st.sampled_from([None, "", "Stop", "Trip"]),
    sign=st.sampled_from(["", "-", "|"]),
    is_turned=st.booleans(),
    data=st.data(),
)
def test_any_grid_gives_back_the_calls_that_were_written(
    stops, written, corner, sign, is_turned, data
):
    trips = data.draw(minutes_of_trips(len(stops)))
    cells = [[written(*divmod(t % 1440, 60)) if t else sign for t in trip] for trip in trips]
    rows = [stops, *cells]
    if corner is not None:
        rows = [[f"T{number}" if number else corner, *row] for number, row in enumerate(rows)]
    text = as_csv([["Line 4"], *(rows if is_turned else zip(*rows, strict=True))])
    known = KnownNames(stop_words=frozenset(map(str.lower, stops)))
    read = Sources.of({"timetable.csv": text.encode()}, Findings()).timetable(known).trips
    assert sorted(
        (t.line, [*zip(t.stops, t.departures / 60 % 1440, strict=True)]) for t in read
    ) == sorted(
        ("4", [(stop, t % 1440) for stop, t in zip(stops, trip, strict=True) if t])
        for trip in trips
    )


def test_a_grid_may_name_its_stops_and_take_its_line_from_its_sheet():
    rows = [[STOPS[stop], *times] for stop, *times in grid()[2:]]
    [first, second] = trips_of({"plan.xlsx": xlsx({"Line 12": rows})})
    assert (first[:2], second[0]) == (("12-Teatr-0705", "12"), "12-Teatr-0755")
    assert first[2][2] == ("Łąka", "7:14", "7:14")


def test_a_row_of_routes_is_no_title():
    files = page("Route,7-a,7-b/1001,7:05,7:15/1002,7:10,7:20", "line 4.csv")
    assert [line for _, line, _ in trips_of(files)] == ["4", "4"]


def test_a_grid_that_names_no_line_says_so():
    files = page("1001,7:05/1002,7:10")
    assert places(files, "warning") == [("grid.line_assumed", "timetable.csv", 1)]


def test_a_trip_skips_the_stops_where_it_has_no_time():
    files = page("Line 4/1001,7:05,-,9:05/1002,|,8:10,9:10/1003,7:14,8:14,")
    assert departures(files) == ["4: 1@7:05 3@7:14", "4: 2@8:10 3@8:14", "4: 1@9:05 2@9:10"]


@pytest.mark.parametrize(
    "text",
    [
        "Line 4/Stop,,T/1001,dep,7:05/1002,arr,7:10/,dep,7:12/1003,arr,7:16",
        "Line 4/Stop,T/1001,7:05/1002 (arr.),7:10/1002 (dep.),7:12/1003,7:16",
        "Line 4/Stop,T,/,arr,dep/1001,,7:05/1002,7:10,7:12/1003,7:16,",
    ],
)
def test_arrival_and_departure_may_stand_apart(text):
    stops = [("1001", "7:05", "7:05"), ("1002", "7:10", "7:12"), ("1003", "7:16", "7:16")]
    assert trips_of(page(text)) == [("T", "4", stops)]


@pytest.mark.parametrize(
    "text",
    [
        "Line 4/1001,7:05/1002,7:10/1003,7:14//1003,7:20/1002,7:25/1001,7:29",
        "Line 4 to Łąka/1001,7:05/1002,7:10/1003,7:14/To Teatr/1003,7:20/1002,7:25/1001,7:29",
        "Line 4/1001,7:05,,1003,7:20/1002,7:10,,1002,7:25/1003,7:14,,1001,7:29",
        "Line 4/1001,7:05/1002,7:10/1003,7:14//Back/1001,7:29/1002,7:25/1003,7:20",
        "Line 4/7:05,1001,7:29/7:10,1002,7:25/7:14,1003,7:20",
    ],
    ids=["below", "below a title", "beside", "upwards", "either side of the stops"],
)
def test_both_directions_may_share_a_page(text):
    assert departures(page(text)) == ["4: 1@7:05 2@7:10 3@7:14", "4: 3@7:20 2@7:25 1@7:29"]


def test_each_line_may_have_a_file():
    files = page("1001,7:05/1002,7:10/1003,7:14", "line 4.csv")
    files |= page("1003,8:05/1002,8:10/1001,8:14", "line 9.csv")
    assert departures(files) == ["4: 1@7:05 2@7:10 3@7:14", "9: 3@8:05 2@8:10 1@8:14"]


def test_trips_that_are_listed_after_midnight_belong_to_the_same_day():
    files = page("Line 4/1001,23:30,23:58,0:28/1002,23:35,0:03,0:33")
    assert departures(files) == ["4: 1@23:30 2@23:35", "4: 1@23:58 2@24:03", "4: 1@24:28 2@24:33"]


def test_rows_above_the_times_give_each_trips_block_and_route():
    files = page("Trip,a,b/Line,4,9/Block,7,8/Route,r,s/1001,7:05,7:15/1002,7:10,7:20")
    trips = draft_with(files).finish().day.timetable.trips
    facts = [(trip.name, trip.line, trip.block, trip.route) for trip in trips]
    assert facts == [("a", "4", "7", "r"), ("b", "9", "8", "s")]


@pytest.mark.parametrize(
    ("old", "new", "code", "row", "words"),
    [
        ("8:00", "8:O0", "table.bad_value", 4, '"8:O0" in cell C4 is not a clock time'),
        ("8:00", "8:00a)", "table.bad_value", 4, "in cell C4"),
        ("8:00", "#REF!", "table.error_cell", 4, "cell C4 holds the spreadsheet's error"),
        ("8:00", "7:00", "timetable.time_order", 4, 'trip "T2" arrives at 07:00:00'),
        ("1002", "", "table.missing_value", 4, "has times, but no stop"),
        ("1002", "1020", "timetable.unknown_stop", 4, "is not in the drawing"),
    ],
)
def test_a_slip_in_a_grid_is_reported_at_its_cell(old, new, code, row, words):
    findings = draft_with({"timetable.csv": CLEAN.replace(old, new)}).findings
    [error] = [each for each in findings if each.severity == "error"]
    assert (error.code, error.row) == (code, row)
    assert words in error.message


def test_trips_that_are_not_written_out_are_not_lost_in_silence():
    files = page("Line 4/1001,7:05,then every,9:05/1002,7:10,10 min,9:10/1003,7:14,until,9:14")
    assert places(files) == [("grid.repeats", "timetable.csv", 2)]


@pytest.mark.parametrize(
    ("text", "code", "row"),
    [
        ("1001,11:40,12:40,1:40/1002,11:45,12:45,1:45", "grid.trip_order", 2),
        ("1001,0:00,7:05/1002,0:05,7:10", "grid.doubtful_trip", 2),
        ("1001,7:05,7:05/1002,7:10,7:11", "grid.doubtful_trip", 2),
        (",Mon,Mon,Sun/1001,7:05,7:25,7:15/1002,7:10,7:30,7:20", "grid.unused_labels", 2),
        ("1001,7:05,7:25/1002,7:10,7:30//Sun/1001,7:15/1002,7:20", "timetable.overlap", 6),
        ("Stop,T/1001,7:05/1002,7:10/Stop,T/1003,7:14/1002,7:18", "grid.gap", 6),
    ],
    ids=["no pm", "running times", "arr and dep", "days beside", "days below", "page break"],
)
def test_a_grid_that_may_be_meant_otherwise_gets_a_warning(text, code, row):
    assert places(page(f"Line 4/{text}"), "warning") == [(code, "timetable.csv", row)]


def test_a_long_table_outranks_a_grid_with_a_warning():
    files = {"trips.csv": as_csv(calls()), "poster.csv": CLEAN}
    assert places(files, "warning") == [("scenario.outranked", "poster.csv", None)]


@pytest.mark.parametrize(
    "text",
    [
        "Stop,Monday,Tuesday/1001,120,135/1002,240,255/1003,310,330",
        "Stop,x,y/1001,19.93,50.06/1002,19.94,50.07/1003,19.95,50.08",
        "Driver,Start,End/Anna,5:00,13:00/Jan,13:00,21:00",
    ],
)
def test_other_tables_are_not_taken_for_a_timetable(text):
    assert places(page(text, "other.csv")) == [("scenario.missing_file", "timetable.csv", None)]


@pytest.mark.parametrize(
    "files", [{"winter.csv": CLEAN}, {"plan.xlsx": xlsx({"Trips": calls(lambda time: time)})}]
)
def test_what_if_edits_apply_to_grids_and_workbooks(files):
    edits = [
        {"kind": "frequency", "line": "4", "minutes": 25},
        {"kind": "shift", "line": "4", "minutes": 2},
    ]
    trips = trips_of(files | {"edits.toml": write_edits([parse_edit(each) for each in edits])})
    assert [stops[0][2] for _, _, stops in trips] == ["7:07", "7:32", "7:57", "8:22"]
