"""The first few records of positions or trip updates, for a page to show."""

import csv
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import polars as pl

from simcore.inputs.settings.keys import ObservedColumns
from simcore.inputs.sheets.csv_files import split_rows
from simcore.observed.positions.columns import Layout
from simcore.observed.positions.entities import Entities
from simcore.observed.positions.files import Member, main_member
from simcore.observed.positions.messages import LARGEST_MESSAGE, DamagedMessageError, parse_message
from simcore.observed.positions.recognition import UNREADABLE, is_list_of_gaps, is_message
from simcore.observed.positions.tables import Parquet, open_table

_TRIED = 20  # files


def first_rows(
    members: Sequence[Member], mapping: ObservedColumns, count: int
) -> tuple[list[str], dict[int, list[str]]]:
    """The header, which messages have none of, and rows by their numbers."""
    others = [each for each in members[:_TRIED] if not is_list_of_gaps(each)]
    for member in [main_member(others), *others] if others else []:
        with suppress(*UNREADABLE, DamagedMessageError, csv.Error):
            if is_message(start := member.start()):
                return [], dict(enumerate(_entities(member, count - 1), 1))
            table = open_table(member, start, Layout(mapping).columns)
            if isinstance(table, Parquet):
                rows = [table.header, *table.first_rows(count - 1)]
            else:
                rows = list(
                    islice(split_rows(table.start, table.found.delimiter), max(count, table.row))
                )
            return rows[table.row - 1] if rows else [], dict(enumerate(rows, 1))
    return [], {}


def _entities(member: Member, count: int) -> list[list[str]]:
    entities = Entities()
    entities.add(parse_message(member.read(LARGEST_MESSAGE)))
    positions, updates = (each.head(count) for each in entities.take())
    shown = positions if len(positions) else updates["trip", "line", "stop", "arrival", "departure"]
    times = pl.col(name for name in ("time", "arrival", "departure") if name in shown)
    shown = shown.with_columns(
        pl.col(pl.Float64).round(6).cast(pl.String),
    ).with_columns(
        (times.cast(pl.Float64) * 1000)
        .cast(pl.Int64, strict=False)
        .cast(pl.Datetime("ms"))
        .dt.to_string("%F %T UTC")
    )
    return [shown.columns, *map(list, shown.fill_null("").rows())]
