"""Saying which drawn stop a timetable's stop is, in the scenario's stop_map.csv."""

from collections.abc import Mapping

from django.db import transaction
from pydantic import TypeAdapter

from railcast.accounts.models import User
from railcast.jobs.errands import made_by_a_worker
from railcast.refusals import RefusedError
from railcast.scenarios.generating import model_of
from railcast.scenarios.models import Version
from railcast.scenarios.rewriting import rows_of, save_rows
from railcast.scenarios.sheets import open_sheet
from railcast.scenarios.versions import require_newest, write_files
from simcore.atlas.shapes import as_point
from simcore.atlas.survey import DrawnStop
from simcore.findings import Finding, quoted
from simcore.inputs.sheets.csv_files import Header
from simcore.inputs.sheets.editing import Rows
from simcore.inputs.tables.stop_map import STOP_MAP_COLUMNS
from simcore.names import from_cell

STOP_MAP = "stop_map.csv"
UNKNOWN_STOPS = ("timetable.unknown_stop", "stop_map.unknown_stop", "timetable.unmatched_stop")

_STOPS = TypeAdapter(list[DrawnStop])
_TOLD = 6


def unknown_stops(version: Version) -> list[Finding]:
    """The findings whose `subject` is a stop of the timetable that was not found."""
    return [f for f in version.listed_findings() if f.code in UNKNOWN_STOPS and f.subject]


def drawn_stops(version: Version, user: User) -> list[DrawnStop]:
    """All of the drawing's, also those at which no trip calls."""
    version.require_checked()
    made = made_by_a_worker("drawn_stops", version.id, user=user.id)
    return _STOPS.validate_json(made)


def make_drawn_stops(version: Version, _: str) -> bytes:
    inputs = model_of(version)[0].inputs
    marks = inputs.drawing.stops if inputs else []
    return _STOPS.dump_json([DrawnStop(m.id, m.name, as_point(m.point), m.places) for m in marks])


@transaction.atomic
def map_stops(version: Version, author: User, drawn_as: Mapping[str, str]) -> Version:
    """Maps each stop to a drawn one's id or name. `version` must still be the newest."""
    require_newest(version)
    if not drawn_as:
        raise RefusedError("No stop was chosen, so there is no new version.")
    told = [f"{quoted(stop)} is {quoted(drawn)}" for stop, drawn in drawn_as.items()]
    if (more := len(told) - _TOLD) > 1:
        told[_TOLD:] = [f"and {more} more"]
    change = f"Said which stop is which: {', '.join(told)}."
    files = [file for file in version.files.all() if STOP_MAP in file.roles]
    if not files:
        rows, header = Rows(b"", "utf-8", ","), Header([*STOP_MAP_COLUMNS.required], 1, ",")
        rows.insert(1, header.names)
        _write(rows, header, drawn_as)
        return write_files(version, author, change, {STOP_MAP: rows.content})
    file = min(files, key=lambda each: (not each.name.lower().endswith(STOP_MAP), len(each.roles)))
    sheet = open_sheet(file, "", STOP_MAP)[0]
    if not (sheet.header and {*sheet.header.names} >= {*STOP_MAP_COLUMNS.required}):
        raise RefusedError(f"{sheet.name} cannot be read. Mend it first.")
    _write(rows := rows_of(file, sheet), sheet.header, drawn_as)
    return save_rows(file, sheet, rows, author, change)[0]


def _write(rows: Rows, header: Header, drawn_as: Mapping[str, str]) -> None:
    own, drawn = map(header.names.index, STOP_MAP_COLUMNS.required)
    blank, new = [""] * len(header.names), dict(drawn_as)
    for number in range(header.row + 1, len(rows) + 1):
        cells = rows.cells(number) + blank
        if (stop := from_cell(cells[own].strip())) in drawn_as:
            rows.change(number, [*cells[:drawn], drawn_as[stop]])
            new.pop(stop, None)
    for stop, name in new.items():
        cells = list(blank)
        cells[own], cells[drawn] = stop, name
        rows.insert(len(rows) + 1, cells)
