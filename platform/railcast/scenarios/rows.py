"""Changing, adding and removing a row of a table, and starting a table that is missing."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Literal

from django.db import transaction

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.models import File, Version
from railcast.scenarios.rewriting import rows_of, save_rows
from railcast.scenarios.sheets import Sheet, open_sheet, title_in
from railcast.scenarios.versions import lock_newest, write_files
from simcore.findings import quoted
from simcore.inputs.files.recognition import TABLES, TIMETABLE
from simcore.inputs.sheets.editing import Rows

Action = Literal["change", "add", "remove"]

_CHANGES_TOLD = 4


@transaction.atomic
def edit_row(
    file: File, title: str, author: User, action: Action, number: int, cells: Sequence[str]
) -> File:
    """The file in the new version. A row that is added gets this `number`.

    `file` is the one that the author saw. What others have changed in other rows since then stays.
    """
    sheet = open_sheet(file, title)[0]
    seen = rows = rows_of(file, sheet)
    if not 1 <= number <= len(seen) + (action == "add"):
        raise RefusedError(f"{sheet.name} has {len(seen):,} rows, and so no row {number}.")
    newest = lock_newest(file.version.scenario)
    if not (present := newest.files.filter(name=file.name).first()):
        raise RefusedError(f"{file} was removed or renamed meanwhile. See version {newest.number}.")
    if present.content_id != file.content_id:
        heading, sheet = sheet.header, open_sheet(present, title_in(file, sheet.name))[0]
        rows = rows_of(present, sheet)
        if sheet.header != heading or not _is_in_place(seen, rows, number - (action == "add")):
            raise RefusedError(
                f"Row {number} was changed or moved meanwhile, so nothing was saved. See it in "
                f"version {newest.number}."
            )
    change = _carried_out(rows, sheet, action, number, cells)
    version, name = save_rows(present, sheet, rows, author, change)
    return version.files.get(name=name)


def missing_tables(version: Version) -> list[str]:
    """The tables that a planner could start by hand."""
    present = {role for file in version.files.all() for role in file.roles}
    return [role for role in TABLES if role not in present and role != TIMETABLE]


@transaction.atomic
def start_table(version: Version, author: User, role: str, cells: Sequence[str]) -> File:
    """Adds the table with all its columns, and this first row."""
    newest = lock_newest(version.scenario)
    if role not in missing_tables(newest) or newest.files.filter(name=role).exists():
        raise RefusedError(f"{newest} has a {role} already. Add the row there.")
    columns = TABLES[role].known
    _require_cells(cells)
    rows = Rows(b"", "utf-8", ",")
    rows.insert(1, columns)
    rows.insert(2, [*cells, *[""] * len(columns)][: len(columns)])
    change = f"Started {role} with {_quoted_row(cells)}."
    return write_files(newest, author, change, {role: rows.content}).files.get(name=role)


def _is_in_place(seen: Rows, now: Rows, number: int) -> bool:
    """Whether the row is as it was, and no row above it came or went."""
    first = number if len(seen) == len(now) else 1
    return all(seen.cells(n) == now.cells(n) for n in range(first, number + 1))


def _carried_out(
    rows: Rows, sheet: Sheet, action: Action, number: int, cells: Sequence[str]
) -> str:
    """Changes the rows, and says how."""
    before, place = rows.cells(number), f"row {number} of {sheet.name}"
    if not sheet.delimiter and len(cells) > 1:
        raise RefusedError(f"{sheet.name} is edited line by line. Give one cell.")
    if action == "remove":
        if sheet.header and number == sheet.header.row:
            raise RefusedError("That row is the header, which the table needs.")
        rows.remove(number)
        return f"Removed {place}: {_quoted_row(before)}."
    if action == "add":
        _require_cells(cells)
        rows.insert(number, cells)
        return f"Added {place}: {_quoted_row(cells)}."
    rows.change(number, cells)
    names = sheet.header.names if sheet.header and number > sheet.header.row else []
    changes = [
        f"{name} from {quoted(old)} to {quoted(new)}".strip()
        for name, old, new in zip_longest(names, before, rows.cells(number), fillvalue="")
        if old != new
    ]
    if not changes:
        raise RefusedError("Nothing was changed, so there is no new version.")
    if (more := len(changes) - _CHANGES_TOLD) > 1:
        changes[_CHANGES_TOLD:] = [f"and {more} more"]
    return f"Changed {place}: {', '.join(changes)}."


def _require_cells(cells: Sequence[str]) -> None:
    if not "".join(cells).strip():
        raise RefusedError("The new row is empty. Fill it in.")


def _quoted_row(cells: Sequence[str]) -> str:
    return quoted(", ".join(filter(None, cells)))
