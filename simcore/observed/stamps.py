"""Parses a column of times, in any usual notation, into numbers."""

from collections.abc import Mapping
from datetime import date
from typing import Literal

import polars as pl

from simcore.clock import DAY
from simcore.observed.dates import WRITTEN

Turn = Literal["earliest", "latest"]  # of the hour that is repeated in autumn

DATED = 1e8  # s; a time with a date is far larger than this, and a time of day far smaller

_CLOCK = r"(?<h>\d{1,2}):(?<m>[0-5]\d)(?::(?<s>[0-5]\d(?:[.,]\d+)?))?"
_ZONE = r"(?<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)"
_STAMP = rf"^(?:(?<date>{WRITTEN})(?:T|[,: ] *))?{_CLOCK} ?(?<half>[AaPp][Mm])? ?{_ZONE}?$"
_ISO_DATE = "^[0-9]{4}-[0-9]{2}-[0-9]{2}"
_UNIX_MILLISECONDS, _YEAR_2100 = 1e11, 4.1e9


def taken_apart(texts: pl.Series) -> pl.DataFrame:
    """The `date` as text, the `clock` in seconds, and its `offset` from UTC where that is known.

    A Unix time is a clock that has run since 1970, with an offset of 0.
    """
    number = pl.col("text").str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    frame = pl.DataFrame({"text": texts}).with_columns(number=number.fill_nan(None))
    if frame["number"].count() == texts.count():
        return of_numbers(frame["number"])
    words = pl.when(pl.col("number").is_null()).then("text")
    # Matching is slow, and with one date in place of all the same few texts recur.
    frame = frame.with_columns(form=words.str.replace(_ISO_DATE, "0000-00-00"))
    forms = frame.select(pl.col("form").unique())
    forms = forms.with_columns(pl.col("form").str.extract_groups(_STAMP).struct.unnest()).select(
        "form",
        date_length=pl.col("date").str.len_chars(),
        clock=_clock(),
        offset=pl.when(pl.col("date").is_not_null()).then(_offset()),
    )
    plain, length = of_numbers(frame["number"]), pl.col("date_length")
    return frame.join(forms, "form", "left", maintain_order="left").select(
        date=pl.when(length.is_not_null()).then(pl.col("text").str.head(length)),
        clock=pl.coalesce(plain["clock"], "clock"),
        offset=pl.coalesce(plain["offset"], "offset"),
    )


def of_numbers(numbers: pl.Series) -> pl.DataFrame:
    """Like `taken_apart`, for numbers: seconds after midnight, or Unix time in any usual unit."""
    frame, number = numbers.to_frame("number"), pl.col("number")
    for _ in ("nanoseconds", "microseconds", "milliseconds"):
        is_finer = number > _UNIX_MILLISECONDS
        frame = frame.select(pl.when(is_finer).then(number / 1000).otherwise(number))
    return frame.select(
        date=pl.lit(None, pl.String),
        clock=pl.when(number < _YEAR_2100).then(number),
        offset=pl.when(number > DATED).then(0.0),
    )


def date_in(texts: pl.Expr) -> pl.Expr:
    """The date in each text, without a time after it or the ".0" that a spreadsheet adds."""
    return texts.str.extract(rf"^({WRITTEN})(?:$|\.0$|[T,: ])")


def midnights(texts: pl.Expr, days: Mapping[str, date]) -> pl.Expr:
    """Each date's midnight in seconds since 1970, or null for a text that is no date."""
    seconds = {text: float((day - date(1970, 1, 1)).days * DAY) for text, day in days.items()}
    return texts.replace_strict(seconds, default=None, return_dtype=pl.Float64)


def offset_at(universal: pl.Expr, zone: str) -> pl.Expr:
    """How far the zone's clocks are ahead of UTC at these Unix times."""
    moment = _moments(universal).dt.replace_time_zone("UTC")
    local = moment.dt.convert_time_zone(zone).dt.replace_time_zone(None)
    return (local.dt.epoch("ms") - moment.dt.epoch("ms")) / 1000


def offset_on_the_clock(local: pl.Expr, zone: str, repeated: Turn = "latest") -> pl.Expr:
    """How far the zone's clocks are ahead of UTC at these local times."""
    clock = _moments(local)
    moment = clock.dt.replace_time_zone(zone, ambiguous=repeated, non_existent="null")
    return (clock.dt.epoch("ms") - moment.dt.epoch("ms")) / 1000


def _moments(seconds: pl.Expr) -> pl.Expr:
    return (seconds * 1000).round().cast(pl.Int64).cast(pl.Datetime("ms"))


def _clock() -> pl.Expr:
    hour, minute = (pl.col(name).cast(pl.Float64, strict=False) for name in ("h", "m"))
    is_afternoon = pl.col("half").str.to_lowercase() == "pm"
    hour = pl.when(pl.col("half").is_null()).then(hour).otherwise(hour % 12 + 12 * is_afternoon)
    second = pl.col("s").str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return hour * 3600 + minute * 60 + second.fill_null(0)


def _offset() -> pl.Expr:
    """Null where none is written."""
    written = pl.col("zone").str.replace(r"^[A-Z]+$", "+00")
    digits = written.str.replace(":", "", literal=True).str.pad_end(5, "0")
    hours, minutes = (digits.str.slice(at, 2).cast(pl.Float64, strict=False) for at in (1, 3))
    sign = pl.when(digits.str.starts_with("-")).then(-1).otherwise(1)
    return sign * (hours * 3600 + minutes * 60)
