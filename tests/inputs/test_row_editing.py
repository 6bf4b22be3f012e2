"""A row is changed, and the rest of its file stays byte for byte."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.inputs.files.text import encoding_of
from simcore.inputs.sheets.csv_files import split_rows
from simcore.inputs.sheets.editing import Rows
from simcore.inputs.sheets.foreign_headers import find_heading
from simcore.inputs.timetable.table import TIMETABLE_COLUMNS

TEXT = 'Title\r\n\r\nstop;places;note\r\n "Süd; alt" ;{};"two\nlines"\r\n"B";2'


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be")],
)
def test_one_cell_changes(mark, encoding):
    content = (mark + TEXT.format("1")).encode(encoding)
    rows = Rows(content, encoding_of(content), ";")
    rows.change(4, ["Süd; alt ", "3", "twolines"])  # as a browser's field sends them back
    assert rows.content == (mark + TEXT.format("3")).encode(encoding)


def test_rows_come_and_go_with_the_files_line_ends():
    rows = Rows(TEXT.format(1).encode("cp1252"), "cp1252", ";")
    rows.remove(4)
    rows.insert(5, ['Tür "A"; B', "=1+1", "-"])
    expected = 'Title\r\n\r\nstop;places;note\r\n"B";2\r\n"Tür ""A""; B";\'=1+1;-\r\n'
    assert rows.content == expected.encode("cp1252")


def test_a_letter_that_the_code_page_lacks_turns_the_file_into_utf8():
    rows = Rows("Süd,1\nB,2\n".encode("cp1252"), "cp1252", ",")
    rows.change(2, ["Łąka"])
    assert (rows.fits_encoding, rows.content.decode("utf-8-sig")) == (False, "Süd,1\nŁąka,2\n")


@given(st.text('ab," \n\r', max_size=30))
def test_rows_and_cells_are_those_that_the_reader_sees(text):
    rows, read = Rows(text.encode(), "utf-8", ","), list(split_rows(text, ","))
    assert (len(rows), rows.content) == (len(read), text.encode())
    seen = [[cell.rstrip("\r\n") for cell in rows.cells(n + 1)] for n in range(len(rows))]
    assert seen == [[cell.rstrip("\r\n") for cell in cells] or [""] for cells in read]


def test_a_foreign_header_is_found_below_a_title():
    calls = "".join(f"7;1;Markt, Steig {n};7:0{n};\n" for n in range(6))
    heading = find_heading(f"Fahrplan 2025;;;;\n\nFahrt;Linie;Haltestelle;Abfahrt;Notiz\n{calls}")
    assert (heading.row, heading.delimiter) == (3, ";")
    assert heading.proposals(TIMETABLE_COLUMNS) == ["trip", "line", "stop", "departure", ""]
    assert heading.samples[3] == ["7:00", "7:01", "7:02", "7:03"]


def test_a_first_row_of_figures_is_no_header():
    heading = find_heading("T,1,A,7:00\nT,1,B,7:02\n")
    assert (heading.row, heading.names, heading.samples[2]) == (1, [], ["A", "B"])
