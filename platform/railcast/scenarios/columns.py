"""Saying which column is which, by writing Railcast's names into a table's header."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from django.db import transaction

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.models import File, Version
from railcast.scenarios.rewriting import rows_of, save_rows
from railcast.scenarios.sheets import Sheet, open_sheet
from railcast.scenarios.versions import lock_newest
from simcore.findings import quoted
from simcore.inputs.files.parts import Part
from simcore.inputs.files.recognition import TABLES, TIMETABLE, roles_in
from simcore.inputs.sheets.editing import Rows
from simcore.inputs.sheets.foreign_headers import Heading, find_heading

_LARGEST = 32 << 20  # bytes
_MOST_COLUMNS = 200
_TIMES = ("arrival", "departure")  # one of them stands for both
_TEXT_FILES = (".csv", ".tsv", ".txt", ".tab")


def may_be_a_table(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in _TEXT_FILES


def heading_of(file: File, sheet: Sheet, row: int | None = None) -> Heading:
    """Refused if the sheet is no table whose header could be written anew."""
    if sheet.part and sheet.part.is_grid:
        raise RefusedError(f"{sheet.name} is read as a grid of stops and trips, with no columns.")
    rows_of(file, replace(sheet, delimiter=""), _LARGEST)
    is_table = sheet.part and (not sheet.part.role or sheet.part.role in TABLES)
    if not (is_table and (heading := find_heading(sheet.text, row))):
        raise RefusedError(f"{sheet.name} is no table: it has no two columns.")
    if len(heading.samples) > _MOST_COLUMNS:
        raise RefusedError(f"{sheet.name} has over {_MOST_COLUMNS} columns. Remove some.")
    return heading


def likely_table(file: File, sheet: Sheet, heading: Heading) -> str:
    """What the sheet is read as, or else the table that most of its columns seem to be of."""
    if sheet.part and sheet.part.role:
        return sheet.part.role
    present = {role for each in file.version.files.all() for role in each.roles}

    def fit(role: str) -> tuple[bool, int]:
        found = set(heading.proposals(TABLES[role])) - {""}
        return role not in present, len(found) if len(found) > 1 else 0

    return max(TABLES, key=fit)


@transaction.atomic
def name_columns(
    file: File, title: str, author: User, role: str, names: Sequence[str], row: int | None = None
) -> Version:
    """`names` has Railcast's name for each column in turn, or "" for one that is not used."""
    newest = lock_newest(file.version.scenario)
    if not (present := newest.files.filter(name=file.name, content=file.content_id).first()):
        raise RefusedError(f"{file} was changed meanwhile. See it in version {newest.number}.")
    sheet = open_sheet(present, title)[0]
    heading = heading_of(present, sheet, row)
    _check_names(role, names, heading)
    _require_free(present, sheet, role)
    sheet = replace(sheet, delimiter=heading.delimiter)
    rows = rows_of(present, sheet, _LARGEST)
    _write_header(rows, heading, role, names)
    assert sheet.part
    if rows.content == sheet.part.content and sheet.part.role == role:
        raise RefusedError("The columns have these names already, so there is no new version.")
    old = heading.names or [""] * len(names)
    told = [
        f"{quoted(was) if was else f'column {place}'} is {name}"
        for place, (was, name) in enumerate(zip(old, names, strict=True), 1)
        if name
    ]
    change = f"Named the columns of {sheet.name}: {', '.join(told)}."
    if role == TIMETABLE and (twins := _add_twins(rows, sheet, heading, names.index("trip"))):
        change += f" Added the rows of {', '.join(part.name for part in twins)} to it."
        sheet = replace(sheet, others=tuple(part for part in sheet.others if part not in twins))
    keeps_name = sheet.name == file.name and roles_in(file.name, rows.content) == [role]
    return save_rows(present, sheet, rows, author, change, "" if keeps_name else role)[0]


def _check_names(role: str, names: Sequence[str], heading: Heading) -> None:
    columns = TABLES[role]
    if len(names) != len(heading.samples):
        raise RefusedError(f"The table has {len(heading.samples)} columns. Say what each one is.")
    for name, count in Counter(filter(None, names)).items():
        if name not in columns.known:
            raise RefusedError(f"{role} has no column {quoted(name)}.")
        if count > 1:
            raise RefusedError(f"Only one column can be the {name}.")
    given = {*names, *(_TIMES if role == TIMETABLE and set(names) & set(_TIMES) else ())}
    if missing := [name for name in columns.required if name not in given]:
        raise RefusedError(f"{role} needs a column for each of these too: {', '.join(missing)}.")


def _require_free(file: File, sheet: Sheet, role: str) -> None:
    if sheet.part and sheet.part.role == role:
        return
    holders = [f.name for f in file.version.files.all() if f != file and role in f.roles]
    if holders := holders + [part.name for part in sheet.others if part.role == role]:
        raise RefusedError(f"{holders[0]} is the scenario’s {role} already. Remove that first.")


def _add_twins(rows: Rows, sheet: Sheet, heading: Heading, trip: int) -> list[Part]:
    """Appends the workbook's other sheets with this header, since a timetable may fill several."""

    def trips_in(table: Rows, header: int) -> set[str]:
        below = (table.cells(number) for number in range(header + 1, len(table) + 1))
        return {cells[trip] for cells in below if len(cells) > trip} - {"", *heading.names}

    twins = []
    for part in (each for each in sheet.others if not each.is_hidden and heading.names):
        if (own := find_heading(part.content.decode())) and own.names == heading.names:
            more = Rows(part.content, "utf-8", own.delimiter)
            if both := trips_in(rows, heading.row) & trips_in(more, own.row):
                raise RefusedError(
                    f"Trip {quoted(min(both))} stands on {part.name} too. If that sheet is for "
                    "another day, hide it, and upload the workbook again."
                )
            for number in range(own.row + 1, len(more) + 1):
                rows.insert(len(rows) + 1, more.cells(number))
            twins.append(part)
    return twins


def _write_header(rows: Rows, heading: Heading, role: str, names: Sequence[str]) -> None:
    columns, cells = TABLES[role], []
    for was, name in zip(heading.names or [""] * len(names), names, strict=True):
        is_read = columns.name_of(was) in columns.known
        if name:
            cells.append(was if columns.name_of(was) == name else name)
        else:
            cells.append(f"{was} (not used)" if is_read else was)
    cells += [name for name in columns.required if name not in names]  # the other time, empty
    if heading.names:
        rows.change(heading.row, cells)
    else:
        rows.insert(heading.row, cells)
