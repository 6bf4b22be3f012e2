"""A timetable as people type and save it gives the trips of the clean file, or a finding."""

import pytest

from simcore.inputs.sheets import csv_files
from tests.building import EIGHT, VEHICLES, straight_line
from tests.maps import Feed, draft_of
from tests.spreadsheets import (
    HEADER,
    TRIPS,
    as_csv,
    calls,
    clock,
    draft_with,
    places,
    trips_of,
)

CLEAN = as_csv(calls())


def timetable(*rows):
    return {"timetable.csv": "\n".join([",".join(HEADER), *rows])}


def one_trip(*times):
    return timetable(*(f'T,4,{1001 + n},,"{time}"' for n, time in enumerate(times)))


def departures(files):
    return [call[2] for _, _, stops in trips_of(files) for call in stops]


def days(time):
    return time.total_seconds() / 86_400


NOTATIONS = {
    "07.05": lambda time: clock(time).zfill(5).replace(":", "."),
    "7.1": lambda time: f"{float(clock(time).replace(':', '.')):g}",
    "7,05": lambda time: clock(time).replace(":", ","),
    "0705": lambda time: clock(time).zfill(5).replace(":", ""),
    "7:05:00 AM": lambda time: f"{clock(time)}:00 AM",
    "part of a day": days,
    "0,2951": lambda time: f"{days(time):.4f}".replace(".", ","),
    "serial date": lambda time: 45_770 + days(time),
    "with a date": lambda time: f"23.04.2025 {clock(time)}",
    "on day zero": lambda time: f"1899-12-30T{clock(time)}:00",
}


@pytest.mark.parametrize("notation", NOTATIONS)
def test_times_may_be_written_in_many_ways(notation):
    assert trips_of({"timetable.csv": as_csv(calls(NOTATIONS[notation]), ";")}) == TRIPS


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (("7.25", "7.5", "7.75"), "could mean 07:50 or 07:30"),
        (("7:05", "8"), "could mean 08:00 or 00:08"),
        (("0.295", "0.299"), "too few decimals"),
        (("7:05", "2025-05-07 00:00:00"), "is a date"),
        (("2025-04-23 7:05", "2025-04-28 7:10"), "lies days away"),
        (("25500", "25800"), "is not a clock time"),
    ],
)
def test_a_time_that_could_mean_two_things_is_refused(times, cause):
    [message] = [f.message for f in draft_with(one_trip(*times)).findings if f.row == 3]
    assert cause in message


@pytest.mark.parametrize(
    "times",
    [
        ("23.55", "00.05"),
        ("23.55", "0.05"),
        ("2355", "5"),
        ("11:55 pm", "12:05 am"),
        (1435 / 1440, 5 / 1440),
        (1435 / 1440, 1445 / 1440),
        ("30/04/2025 23:55", "01/05/2025 00:05"),
        ("4/30/2025 23:55", "5/1/2025 0:05"),
        ("23:55", "01.01.1900 00:05"),
    ],
)
def test_a_trip_crosses_midnight_in_any_notation(times):
    assert departures(one_trip(*times)) == ["23:55", "24:05"]


def test_a_header_may_stand_below_a_title_and_again_on_each_page():
    header, *rows = calls()
    loud = [name.upper() for name in header]
    pages = [["Winter timetable"], [], loud, *rows[:2], [], ["", ""], loud, *rows[2:]]
    assert trips_of({"winter.txt": as_csv(pages, "\t").encode("utf-16")}) == TRIPS


def test_trip_and_line_may_be_written_once():
    rows = [row if n in (0, 1, 4) else ["", "", *row[2:]] for n, row in enumerate(calls())]
    files = {"timetable.csv": as_csv(rows)}
    assert (trips_of(files), places(files, "warning")) == (TRIPS, [])


def test_a_trip_without_a_line_takes_the_one_above_with_a_warning():
    rows = [row if n < 2 else [row[0], "", *row[2:]] for n, row in enumerate(calls())]
    files = {"timetable.csv": as_csv(rows)}
    assert trips_of(files) == TRIPS
    assert places(files, "warning") == [("timetable.line_assumed", "timetable.csv", 5)]


def test_a_gap_among_trips_that_are_named_on_each_row_is_a_slip():
    files = {"timetable.csv": CLEAN.replace("T2,4,1001", ",4,1001")}
    assert places(files) == [("table.missing_value", "timetable.csv", 5)]


def test_a_trip_that_lacks_its_name_is_not_joined_to_the_one_above():
    files = timetable("T,4,1001,7:05", ",,1002,7:10", "", ",,1001,8:05", ",,1002,8:10")
    assert {row for _, _, row in places(files)} == {5, 6}


def test_a_remark_between_the_trips_is_left_out_with_a_warning():
    files = {"timetable.csv": CLEAN.replace("T2,", "School days only\nT2,", 1)}
    assert trips_of(files) == TRIPS
    assert places(files, "warning") == [("timetable.no_call", "timetable.csv", 5)]


def test_names_that_differ_only_in_letter_case_are_pointed_out():
    files = {"timetable.csv": CLEAN.replace("T2", "t1")}
    assert places(files, "warning") == [("timetable.letter_case", "timetable.csv", 5)]


def test_a_spreadsheets_error_is_no_name():
    files = {"timetable.csv": CLEAN.replace("T2,4,1003", "T2,#N/A,1003")}
    assert places(files) == [("table.error_cell", "timetable.csv", 7)]


@pytest.mark.parametrize("stops", [("12", "7"), ("12.0", "7.0"), ("1.20E+01", "7.00E+00")])
def test_ids_get_back_the_zeros_that_a_spreadsheet_took(stops):
    plan = straight_line(**{"0012": 100, "007": 900}).trip("T", stops)
    plan.table("halting", "stop,distribution,mean", "12,constant,33")
    assert plan.drive().arrival("T", "0012") == EIGHT - 33


def test_an_id_that_stands_beside_its_padded_twin_is_another_stop():
    plan = straight_line(**{"012": 100, "B": 900}).trip("T", ["012", "12"])
    plan.table("stop_map", "timetable_stop,network_stop", "12,B")
    assert plan.inspect()["routes"][0]["metres"] == 800


def test_the_stop_map_keeps_the_ids_of_a_feed():
    plan = straight_line(**{"01": 900, "02": 100})
    plan.table("stop_map", "timetable_stop,network_stop", "1,02", "2,01")
    files = plan.files() | {"timetable.csv": Feed(**{"1": 100, "2": 900}).trip("T", "12").zip()}
    assert draft_of(files).inputs.stop_map.drawn_as == {"1": "02", "2": "01"}


def test_lines_and_vehicle_types_match_those_of_the_timetable_in_any_letter_case():
    plan = straight_line().trip("T", "AB", line="N1", vehicle="Long")
    plan.table("vehicles", VEHICLES, "short,20,70,1,1", "LONG,45,70,1,1")
    plan.table("halting", "stop,line,distribution,mean", "a,n1,constant,33")
    assert plan.drive().arrival("T", "A") == EIGHT - 33
    inputs = plan.load().inputs
    assert inputs.vehicle_of(inputs.timetable.trips[0]).length == 45


@pytest.mark.parametrize(("mean", "errors"), [("20,5", 1), ("20.5", 0)])
def test_a_point_may_mark_thousands_only_beside_decimal_commas(mean, errors):
    files = {"a.csv": CLEAN, "b.csv": f"stop;distribution;mean;max\n*;exponential;{mean};1.200\n"}
    assert places(files) == [("table.bad_value", "b.csv", 2)] * errors


def test_a_share_may_be_a_percentage():
    files = {"a.csv": CLEAN, "b.csv": "Probability;Distribution;Mean\n12,5 %;Constant;60\n"}
    [delay] = draft_with(files).finish().inputs.entry_delays.values.values()
    assert delay.probability == 0.125


def test_a_table_with_too_many_rows_is_refused(monkeypatch):
    monkeypatch.setattr(csv_files, "MOST_ROWS", 6)
    [finding] = draft_with({"timetable.csv": CLEAN}).findings
    assert finding.message.startswith("there are 7 rows, and the limit is 6.")
