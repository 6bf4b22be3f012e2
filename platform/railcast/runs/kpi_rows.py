"""Stores and reads the rows of kpis.csv or differences.csv."""

import polars as pl
import sqlalchemy as sa

from railcast.bulk import copy_rows, fetch, table_of
from railcast.runs.models import KpiRow

_NAMES = dict.fromkeys(("line", "stop", "kpi"), pl.String())
_COLUMNS = _NAMES | dict.fromkeys(("mean", "ci_low", "ci_high"), pl.Float64())


def write_kpi_rows(model: type[KpiRow], owner_id: int, frame: pl.DataFrame) -> None:
    """The model's last column is its owner."""
    copy_rows(model, ((number, *row, owner_id) for number, row in enumerate(frame.iter_rows())))


def read_kpi_rows(model: type[KpiRow], owner_id: int) -> pl.DataFrame:
    table = table_of(model)
    query = sa.select(*(table.c[name] for name in _COLUMNS)).where([*table.c][-1] == owner_id)
    rows = fetch(query.order_by(table.c.number))
    return pl.DataFrame(list(zip(*rows, strict=True)) or None, _COLUMNS, orient="col")
