"""Whatever happens to a table, a workbook or a grid, the answer is a result or findings."""

import io
import json
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore.results.quality import KINDS
from simcore.studies.inspection import describe
from tests.damage import damaged
from tests.maps import zipped
from tests.spreadsheets import as_csv, calls, draft_with, grid, ods, xlsx

SHEETS = {
    "Trips": calls(lambda time: time),
    "halting": [["stop", "distribution", "mean"], [1002, "constant", 12.5]],
}
PAGES = {
    "long table": calls(),
    "numbers for times": calls(lambda time: time.total_seconds() / 86_400),
    "grid": grid(),
    "turned grid": [["Line 4"], *map(list, zip(*grid()[1:], strict=True))],
    "two grids": [
        *(["Trip", "", "a", "b"], ["Line", "", 4, 9], [1001, "dep", "23.50", "0.10"]),
        *([1002, "arr", "23.55", "|"], ["", "dep", "23.56", "|"], [1003, "", "0.01", "0.20"]),
        *([], ["To Teatr"], ["Łąka", "", "7.05"], ["Teatr", "", "7.15"]),
    ],
}
ODD_CELLS = ["", "-", "*", "7", "7.5", "705", "0.3", "25:61", "0:00", "#REF!", "Trip", "Stop"]
ODD_CELLS += ["arr", "dep", "Line 2", "Teatr", "1001", "2025-04-23 7:00", "45770.3", "a\nb"]


def gives_a_result_or_findings(name, content):
    draft = draft_with({name: content})
    json.dumps(describe(draft), allow_nan=False)
    assert all(finding.file and finding.code in KINDS for finding in draft.findings)
    if not draft.findings.has_errors:
        summary = simcore.run(draft.finish(), replications=1).summary
        assert summary["completed"] == summary["trips"] > 0


@st.composite
def mistyped(draw, rows):
    rows = [list(row) for row in rows]
    for _ in range(draw(st.integers(1, 4))):
        number = draw(st.integers(0, len(rows) - 1))
        column = draw(st.integers(0, len(rows[number])))
        new = draw(st.lists(st.sampled_from(ODD_CELLS), max_size=2))
        if draw(st.integers(0, 4)):
            rows[number][column : column + 1] = new
        else:
            rows.insert(number, new)
    return rows


@pytest.mark.parametrize("page", PAGES)
@settings(max_examples=80)
@given(data=st.data(), name=st.sampled_from(["timetable.csv", "winter.txt"]))
def test_a_damaged_page(page, data, name):
    rows = PAGES[page]
    forms = damaged(as_csv(rows).encode()) | mistyped(rows).map(as_csv)
    gives_a_result_or_findings(name, data.draw(forms))


@pytest.mark.parametrize(
    ("save", "member"),
    [(xlsx, "xl/worksheets/sheet1.xml"), (xlsx, "xl/workbook.xml"), (ods, "content.xml")],
)
@settings(max_examples=12)
@given(data=st.data())
def test_a_workbook_with_a_damaged_member(save, member, data):
    archive = zipfile.ZipFile(io.BytesIO(save(SHEETS)))
    members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = data.draw(damaged(members[member]))
    gives_a_result_or_findings("plan.xlsx", zipped(members))


@pytest.mark.parametrize(
    "content",
    [xlsx(SHEETS), ods(SHEETS), Path(__file__).with_name("two_trips.xls").read_bytes()],
    ids=["xlsx", "ods", "xls"],
)
@settings(max_examples=12)
@given(data=st.data())
def test_a_damaged_workbook(content, data):
    gives_a_result_or_findings("plan.xlsx", data.draw(damaged(content)))
