"""Merges the rows of one stop visit: an arrival and a departure, or two halts at one stop."""

import polars as pl

from simcore.observed.clocks import within_a_day
from simcore.observed.columns import JOURNEY, TIME, TRIP
from simcore.observed.log import CleaningLog

_LONGEST_PAUSE = 600.0  # s between two halts of one visit
_USUALLY = 0.5
_IS_FURTHER = pl.col("call").eq_missing(pl.col("call").shift())


def of_neighbour(column: pl.Expr, rows_back: int) -> pl.Expr:
    """The value so many rows before, if that is of the same trip. Rows are in calling order."""
    is_same = pl.col(JOURNEY) == pl.col(JOURNEY).shift(rows_back)
    return pl.when(is_same).then(column.shift(rows_back))


def in_calling_order(frame: pl.DataFrame) -> pl.DataFrame:
    """Sorts each trip's rows by scheduled sequence, else by recorded sequence, else by time."""
    own, scheduled = (
        pl.col(name).cast(pl.Float64, strict=False) for name in ("sequence", "scheduled_sequence")
    )
    trips = frame.select(TRIP).unique().sort(TRIP).with_row_index(JOURNEY)
    frame = frame.join(trips, TRIP, "left", nulls_equal=True, maintain_order="left")
    sequence = pl.when(scheduled.is_not_null().all().over(JOURNEY)).then(scheduled).otherwise(own)
    time = within_a_day(TIME - TIME.first().over(JOURNEY))
    lacks = (pl.col("arrival").is_null(), pl.col("departure").is_not_null())
    return frame.sort(JOURNEY, sequence, time, *lacks, "row")


def with_rows_joined(frame: pl.DataFrame, log: CleaningLog) -> pl.DataFrame:
    """Merges a visit's rows, from first arrival to last departure. `frame` is in calling order."""
    is_long_after = within_a_day(TIME - pl.col("departure").shift()) > _LONGEST_PAUSE
    spell = is_long_after.fill_null(False).cum_sum()
    frame = frame.with_columns(call=pl.struct(JOURNEY, "place", "visit", spell=spell).rle_id())
    is_in_parts = _IS_FURTHER | _IS_FURTHER.shift(-1, fill_value=False)
    parts = _without_repeats(frame.filter(is_in_parts), frame, log)
    what = "a call is continued, so its visit lasts from the first arrival to the last departure"
    log.note(parts.filter(_IS_FURTHER), "observed.joined", what)
    is_there = pl.coalesce("arrival", "departure").is_not_null()
    joined = parts.with_columns(
        pl.col("arrival").filter(is_there).first().over("call"),
        pl.col("departure").filter(is_there).last().over("call"),
        pl.col("previous_departure").first(ignore_nulls=True).over("call"),
    ).filter(~_IS_FURTHER)
    return frame.filter(~is_in_parts).merge_sorted(joined, "call").drop("call")


def _without_repeats(parts: pl.DataFrame, whole: pl.DataFrame, log: CleaningLog) -> pl.DataFrame:
    """Drops rows that repeat a halt: those that begin before an earlier row has ended."""
    arrival, departure = pl.col("arrival"), pl.col("departure")
    origin = TIME.first().over("call")
    start, end = (within_a_day(each - origin) for each in (TIME, pl.coalesce(departure, TIME)))
    parts = parts.with_columns(start=start, end=end)
    has_ended = pl.col("end").cum_max().shift().over("call")
    is_same = ~pl.struct("call", "arrival", "departure").is_first_distinct()
    # One arrival after another, with no departure between, is no second halt either.
    only_arrives = arrival.is_not_null() & departure.is_null()
    is_again = _IS_FURTHER & only_arrives & only_arrives.shift()
    is_repeat, advice = (pl.col("start") < has_ended) | is_same | is_again, ""
    if (whole["date"] == "").all():
        advice = "If the table holds several days, name their column in observed.columns.date."
        is_second = _IS_FURTHER & arrival.is_not_null() & departure.shift().is_not_null()
        if len(parts.filter(is_second)) > _USUALLY * whole["call"].n_unique():
            is_repeat = _IS_FURTHER  # so many second halts are other days
    what = "a call is given again"
    return log.drop(parts, is_repeat, "observed.duplicate", what, advice).drop("start", "end")
