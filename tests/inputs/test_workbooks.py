"""Workbooks: which sheet is which table, what their cells mean, and which are refused."""

import time
from datetime import datetime
from pathlib import Path

import pytest

import simcore
from tests.maps import zipped
from tests.spreadsheets import (
    HEADER,
    TRIPS,
    Xml,
    as_csv,
    at,
    calls,
    draft_with,
    grid,
    ods,
    places,
    trips_of,
    xlsx,
)

TIMED = calls(lambda time: time)
HALTING = [["Stop", "Distribution", "Mean"], ["*", "constant", 12.5]]
NIGHT = [HEADER, ["N", 4, 1001, "", at(23, 55)], ["N", 4, 1002, at(24, 5)]]
XLS = Path(__file__).with_name("two_trips.xls")  # TIMED and HALTING, in Excel 97's format


def halting_time(files):
    return draft_with(files).finish().inputs.halting.lookup("1001", "4", default=None).mean


WORKBOOKS = {
    "times": xlsx,
    "durations": lambda sheets: xlsx(sheets, time_format="[h]:mm"),
    "unformatted": lambda sheets: xlsx(sheets, time_format="General"),
    "1904 dates": lambda sheets: xlsx(sheets, date_1904=True),
    "ods": ods,
}


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_one_workbook_may_hold_all_tables(kind):
    sheets = {"Notes": [["Draft"]], "Trips": [["Winter"], [], *TIMED, *NIGHT], "Dwell": HALTING}
    files = {"plan": WORKBOOKS[kind](sheets)}
    night = ("N", "4", [("1001", "23:55", "23:55"), ("1002", "24:05", "24:05")])
    assert trips_of(files) == [*TRIPS, night]
    assert halting_time(files) == 12.5


def test_a_workbook_of_excel_97_is_read():
    files = {"plan.xls": XLS.read_bytes()}
    assert (trips_of(files), halting_time(files)) == (TRIPS, 12.5)
    assert places(files, "warning") == [("workbook.old_format", "plan.xls", None)]


@pytest.mark.parametrize(
    "rows",
    [
        calls(lambda time: datetime(2025, 4, 23) + time),
        calls(lambda time: time.seconds // 3600 + time.seconds // 60 % 60 / 100),
        grid(lambda time: time),
    ],
    ids=["with dates", "7.05 as a number", "grid"],
)
def test_a_table_may_start_anywhere_on_its_sheet(rows):
    moved = [[], [], *(["", "", *row] for row in rows)]
    assert trips_of({"plan.xlsx": xlsx({"Sheet1": moved})}) == TRIPS


@pytest.mark.parametrize("save", [xlsx, ods])
def test_a_finding_names_the_sheet_and_the_row_that_the_spreadsheet_shows(save):
    rows = [[], ["Winter"], [], *TIMED, [], ["T2", 4, 1004, "soon"]]
    assert places({"plan.xlsx": save({"Trips": rows})}) == [
        ("table.bad_value", "plan.xlsx/Trips", 12),
        ("timetable.unknown_stop", "plan.xlsx/Trips", 12),
    ]


def test_a_timetable_may_have_a_sheet_for_each_line():
    other = [HEADER, ["T1", 9, 1003, at(9, 0)], ["T1", 9, 1002, at(9, 5)]]
    trips = trips_of({"plan.xlsx": xlsx({"4": TIMED, "9": other})})
    assert [trip[:2] for trip in trips] == [
        ("T1 (4-1001-0705)", "4"),
        ("T2", "4"),
        ("T1 (9-1003-0900)", "9"),
    ]
    other[2][2] = 1004
    assert places({"plan.xlsx": xlsx({"4": TIMED, "9": other})}) == [
        ("timetable.unknown_stop", "plan.xlsx/9", 3)
    ]


def test_a_copy_of_a_sheet_is_not_run_twice_and_a_hidden_one_not_at_all():
    sheets = {"Monday": TIMED, "Sunday": TIMED}
    assert places({"plan.xlsx": xlsx(sheets)}) == [
        ("timetable.listed_twice", "plan.xlsx/Sunday", 2)
    ]
    assert trips_of({"plan.xlsx": xlsx(sheets, lambda book: book.worksheets()[1].hide())}) == TRIPS


def test_a_file_of_its_own_outranks_a_sheet_among_others_with_a_warning():
    book = xlsx({"timetable": TIMED, "halting": HALTING})
    files = {"plan.xlsx": book, "new.csv": "stop,distribution,mean\n*,constant,40"}
    assert halting_time(files) == 40
    assert places(files, "warning") == [("scenario.outranked", "plan.xlsx/halting", None)]


def test_a_sheet_with_a_tables_name_is_told_what_it_lacks():
    book = xlsx({"Trips": TIMED, "Entry delays": [["line", "distribution"], ["*", "constant"]]})
    assert places({"plan.xlsx": book}) == [("table.missing_column", "plan.xlsx/Entry delays", 1)]


def test_a_merged_cell_counts_in_each_of_its_rows():
    rows = [
        ["stop", "line", "distribution", "mean"],
        ["", 4, "constant", 9],
        ["", 5, "constant", 8],
    ]
    book = xlsx({"Dwell": rows}, lambda book: book.worksheets()[0].merge_range("A2:A3", 1002))
    rules = draft_with({"a.csv": as_csv(calls()), "b.xlsx": book}).finish().inputs.halting
    assert set(rules.values) == {("1002", "4", "*"), ("1002", "5", "*")}


def test_libreoffices_merged_cells_errors_and_comments_are_told_from_empty_cells():
    def cell(attributes, text, comment=""):
        return Xml(
            f"<table:table-cell {attributes}>{comment}<text:p>{text}</text:p></table:table-cell>"
        )

    comment = "<office:annotation><text:p>Ask Jan</text:p></office:annotation>"
    rows = [
        ["stop", "line", "distribution", "mean"],
        [cell('table:number-rows-spanned="2"', 1002, comment), 4, "constant", 9],
        [Xml("<table:covered-table-cell/>"), 5, "constant", 8],
        [cell('office:value-type="float" office:value="0"', "#N/A"), 4, "constant", 7],
    ]
    files = {"a.csv": as_csv(calls()), "b.ods": ods({"Dwell": rows})}
    assert set(draft_with(files).inputs.halting.values) == {("1002", "4", "*"), ("1002", "5", "*")}
    assert places(files) == [("table.error_cell", "b.ods/Dwell", 4)]


@pytest.mark.parametrize(("result", "words"), [("#REF!", "error #REF!"), ("", "without a saved")])
def test_a_formula_without_a_value_does_not_pass_for_an_empty_cell(result, words):
    book = xlsx({"S": TIMED}, lambda b: b.worksheets()[0].write_formula("D3", "=Z9", None, result))
    [error] = [f for f in draft_with({"plan.xlsx": book}).findings if f.severity == "error"]
    assert (error.file, error.row, words in error.message) == ("plan.xlsx/S", 3, True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (xlsx({"S": TIMED})[:900], "cannot be read as a workbook"),
        (b"<html>Sign in</html>", "does not start like one"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        (zipped({"xl/workbook.xml": bytes(80 << 20)}), "unpacks to 80 MB, and the limit"),
        (
            xlsx({"S": TIMED}, lambda book: book.worksheets()[0].write("XFD1048576", "x")),
            "reaches from A1 to XFD1048576, and the limit is 20,000,000 cells",
        ),
        (
            ods({"S": [[Xml('<table:table-cell table:number-columns-repeated="99999999"/>'), 1]]}),
            "the limit is 20,000,000 cells",
        ),
    ],
    ids=["cut", "no workbook", "locked", "large unpacked", "far cell", "far cell in ods"],
)
def test_a_workbook_that_cannot_be_read_is_refused_at_once(content, words):
    started = time.process_time()
    [finding] = draft_with({"plan.xlsx": content}).findings
    assert (finding.severity, finding.file) == ("error", "plan.xlsx")
    assert words in finding.message
    assert time.process_time() - started < 2


def test_a_damaged_workbook_beside_a_timetable_is_a_warning():
    files = {"timetable.csv": as_csv(calls()), "plan.xlsx": b"PK\x03\x04"}
    assert places(files, "warning") == [("workbook.unreadable", "plan.xlsx", None)]


def test_a_workbook_is_not_taken_for_a_scenarios_zip(tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(xlsx({"S": TIMED}))
    with pytest.raises(simcore.ScenarioError, match="Name the folder that holds it"):
        simcore.load_scenario(tmp_path / "plan.xlsx")
