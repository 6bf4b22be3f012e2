"""Reads counts.csv: how many board and alight at each stop."""

from collections.abc import Sequence

import numpy as np

from simcore.inputs.demand.columns import WHOLE_DAY, Period, amounts, periods, require
from simcore.inputs.demand.content import Counts
from simcore.inputs.sheets.table import Columns, Table
from simcore.inputs.tables.rules import ALL

COUNT_COLUMNS = Columns(("stop", "boardings"), ("alightings", "line", "from", "to"))


def read_counts(table: Table, period: Period = WHOLE_DAY) -> Counts | None:
    """`period` holds if the table gives no times."""
    if not len(table):
        return None
    require(table, "stop")
    boardings, alightings = (amounts(table, column) for column in ("boardings", "alightings"))
    if not np.nansum(alightings):  # a column of noughts is one that nobody has filled in
        alightings[:] = np.nan
    lines = ["" if line == ALL else line for line in table.text("line")]
    where = table.findings.file or "", table.text("stop"), lines
    return Counts(*where, *periods(table, period), boardings, alightings, np.array(table.numbers))


def joined_counts(pieces: Sequence[Counts], file: str) -> Counts | None:
    if len(pieces) < 2:
        return next(iter(pieces), None)
    figures = np.concatenate([[p.starts, p.ends, p.boardings, p.alightings] for p in pieces], 1)
    stops = [stop for piece in pieces for stop in piece.stops]
    return Counts(file, stops, [line for piece in pieces for line in piece.lines], *figures)
