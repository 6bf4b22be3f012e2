"""Workbooks as spreadsheet programs save them, and a small timetable to put into them."""

import csv
import io
import zipfile
from datetime import datetime, timedelta
from xml.sax.saxutils import escape

import xlsxwriter

from tests.building import Plan
from tests.maps import draft_of

ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"
HEADER = ["trip", "line", "stop", "arrival", "departure"]
STOPS = {"1001": "Teatr", "1002": "Poczta", "1003": "Łąka"}


def at(hour, minute):
    return timedelta(hours=hour, minutes=minute)


def clock(time):
    return "{}:{:02}".format(*divmod(int(time.total_seconds()) // 60, 60))


TIMES = {"T1": [at(7, 5), at(7, 10), at(7, 14)], "T2": [at(7, 55), at(8, 0), at(8, 4)]}
TRIPS = [
    (trip, "4", [(stop, clock(t), clock(t)) for stop, t in zip(STOPS, times, strict=True)])
    for trip, times in TIMES.items()
]


def calls(written=clock):
    """The rows of `TRIPS`, under their header."""
    return [HEADER] + [
        [trip, 4, int(stop), written(time), written(time)]
        for trip, times in TIMES.items()
        for stop, time in zip(STOPS, times, strict=True)
    ]


def grid(written=clock):
    """`TRIPS` with a row for each stop."""
    rows = zip(STOPS, *TIMES.values(), strict=True)
    return [["Line 4"], ["Stop", *TIMES], *([stop, *map(written, times)] for stop, *times in rows)]


def _drawing():
    plan = Plan().track(0, 2000)
    for number, (stop, name) in enumerate(STOPS.items()):
        plan.sheet.stop(stop, 100 + 800 * number + 0j, name)
    return plan.sheet.dxf()


DRAWING = _drawing()


def draft_with(files):
    encoded = {name: c.encode() if isinstance(c, str) else c for name, c in files.items()}
    return draft_of({"network.dxf": DRAWING} | encoded)


def trips_of(files):
    """In the form of `TRIPS`."""
    return [
        (
            trip.name,
            trip.line,
            [
                (stop, *(_exact_clock(seconds) for seconds in times))
                for stop, *times in zip(trip.stops, trip.arrivals, trip.departures, strict=True)
            ],
        )
        for trip in draft_with(files).finish().day.timetable.trips
    ]


def _exact_clock(seconds):
    return clock(timedelta(seconds=seconds)) + (f":{seconds % 60:02g}" if seconds % 60 else "")


def places(files, severity="error"):
    findings = draft_with(files).findings
    return [(each.code, each.file, each.row) for each in findings if each.severity == severity]


def as_csv(rows, delimiter=","):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue()


def xlsx(sheets, finish=lambda book: None, time_format="hh:mm", **options):
    """`sheets` has the rows by the sheet's name."""
    options = {"in_memory": True, "default_date_format": time_format} | options
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        book.set_properties({"created": datetime(2025, 1, 1)})  # the same bytes on every run
        finish(book)
    return file.getvalue()


class Xml(str):
    """A cell for `ods`, written out."""


def ods(sheets):
    """Like LibreOffice, it fills rows and sheets up to their edge with empty cells."""

    def cell(value):
        if isinstance(value, Xml):
            return value
        if isinstance(value, timedelta):
            hours, minutes = clock(value).split(":")
            kind = f'"time" office:time-value="PT{hours:0>2}H{minutes}M00S"'
        else:
            kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    def row(values, repeats=1):
        cells = "".join(map(cell, values))
        cells += '<table:table-cell table:number-columns-repeated="16000"/>'
        return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, rows))}{row([], 10**6)}</table:table>'
        for name, rows in sheets.items()
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("mimetype"), ODS_TYPE)
        content = f"<office:document-content {spaces}>{body}</office:document-content>"
        archive.writestr(zipfile.ZipInfo("content.xml"), content)
    return file.getvalue()
