"""Columns of any type as ids, numbers and times. Each distinct cell is read once."""

from collections.abc import Callable

import polars as pl

from simcore.observed.columns import tidied
from simcore.observed.dates import read_dates
from simcore.observed.stamps import midnights, of_numbers, taken_apart


def as_text(cells: pl.Series) -> pl.Series:
    """Cells as trimmed text. An id that was stored as a float loses its ".0"."""
    text = tidied(pl.first().cast(pl.String))
    text = text.str.strip_suffix(".0") if cells.dtype.is_float() else text
    return _once_each(cells, lambda distinct: distinct.to_frame().select(text)).to_series()


def as_number(cells: pl.Series) -> pl.Series:
    numbers = cells.cast(pl.Float64, strict=False)
    if numbers.null_count() > cells.null_count():
        written = tidied(pl.first()).str.replace(",", ".", literal=True).str.replace("−", "-")
        numbers = cells.to_frame().select(written.cast(pl.Float64, strict=False)).to_series()
    return numbers.set(~numbers.is_finite().fill_null(False), None)


def as_time(cells: pl.Series) -> pl.DataFrame:
    """A `date`, a `clock` and an `offset`, as `taken_apart` gives them."""
    numbers = cells.cast(pl.Float64, strict=False)
    if numbers.null_count() == cells.null_count():
        return of_numbers(numbers)
    return _once_each(
        cells, lambda texts: taken_apart(texts.to_frame().select(tidied(pl.first())).to_series())
    )


def as_unix(cells: pl.Series) -> pl.Series:
    """Null for a time that does not say its offset from UTC."""
    parts = as_time(cells)
    days = read_dates(set(parts["date"].drop_nulls().unique()), None, "day_first").days
    midnight = (
        pl.when(pl.col("date").is_null()).then(0.0).otherwise(midnights(pl.col("date"), days))
    )
    return parts.select(midnight + pl.col("clock") - pl.col("offset")).to_series()


def _once_each(cells: pl.Series, read: Callable[[pl.Series], pl.DataFrame]) -> pl.DataFrame:
    distinct = cells.unique().rename("written")
    known = read(distinct.rename("cell")).with_columns(distinct)
    return (
        cells.to_frame("written")
        .join(known, "written", "left", maintain_order="left")
        .drop("written")
    )
