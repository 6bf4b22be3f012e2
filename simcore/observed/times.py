"""Times, however they are written, as seconds after the service day's midnight."""

import polars as pl

from simcore.clock import DAY
from simcore.observed.columns import TIMES
from simcore.observed.log import CleaningLog

_CLOCK = r"(?<h>\d{1,2}):(?<m>[0-5]\d)(?::(?<s>[0-5]\d(?:[.,]\d+)?))?"
_ZONE = r"(?<zone>Z|[+-]\d\d(?::?\d\d)?)"
_STAMP = rf"^(?:(?<date>\d[-./\d]+)[T ]+)?{_CLOCK} ?(?<half>[AaPp][Mm])? ?{_ZONE}?$"
_DATE_FORMATS = ("%Y-%m-%d", "%Y%m%d", "%d.%m.%Y", "%Y/%m/%d")
_UNIX_SECONDS, _UNIX_MILLISECONDS, _YEAR_2100 = 1e8, 1e11, 4.1e9
_NIGHT = 3 * 3600  # s; a trip that starts before this belongs to the day before
_LATEST = 2 * DAY


def with_times_read(frame: pl.DataFrame, zone: str, log: CleaningLog) -> pl.DataFrame:
    """Without a `zone`, a time is taken as its clock reads, whatever its offset."""
    written = [name for name in TIMES if frame[name].null_count() < len(frame)]
    frame = frame.with_columns(
        *(_local_seconds(frame[name], zone).alias(f"read_{name}") for name in written),
        midnight=_midnight(pl.col("date")),
    )
    # Times that come with a date are now far larger than any time of day.
    dated = pl.min_horizontal(
        pl.lit(None, pl.Float64),
        *(pl.when(pl.col(f"read_{n}") > _UNIX_SECONDS).then(f"read_{n}") for n in written),
    )
    is_daily = frame["date"].null_count() < len(frame)
    own_day = ((dated.min().over("date", "trip") if is_daily else dated) - _NIGHT) // DAY * DAY
    frame = frame.with_columns(pl.col("midnight").fill_null(own_day))
    as_date = (pl.col("midnight") // DAY).cast(pl.Int32).cast(pl.Date).cast(pl.String)
    frame = frame.with_columns(date=pl.coalesce(as_date, "date", pl.lit("")))
    for name in written:
        read = pl.col(f"read_{name}")
        seconds = pl.when(read > _UNIX_SECONDS).then(read - pl.col("midnight")).otherwise(read)
        seconds = pl.when(seconds.is_between(-DAY / 2, _LATEST)).then(seconds)
        log.note(
            frame.filter(pl.col(name).is_not_null() & seconds.is_null()),
            "observed.bad_time",
            f"{name} is not a time on the row's date, and is left out",
            example=name,
        )
        frame = frame.with_columns(seconds.alias(name)).drop(f"read_{name}")
    return frame.drop("midnight").with_columns(pl.col(TIMES).cast(pl.Float64))


def _local_seconds(texts: pl.Series, zone: str) -> pl.Series:
    """Of the day or, if they have a date, since 1970 by the local clock."""
    numbers = texts.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    frame = pl.DataFrame({"number": numbers.fill_nan(None), "text": texts})
    number = pl.col("number")
    number = pl.when(number > _UNIX_MILLISECONDS).then(number / 1000).otherwise(number)
    seconds: pl.Expr = number
    universal: pl.Expr = pl.when(number.is_between(_UNIX_SECONDS, _YEAR_2100)).then(number)
    if numbers.null_count() > texts.null_count():
        frame = frame.with_columns(pl.col("text").str.extract_groups(_STAMP).struct.unnest())
        stamp = _clock() + pl.when(pl.col("date").is_null()).then(0).otherwise(
            _midnight(pl.col("date"))
        )
        seconds = pl.coalesce(number, stamp)
        universal = pl.coalesce(
            universal, pl.when(pl.col("date").is_not_null()).then(stamp - _offset())
        )
    if zone:
        moment = (universal * 1000).round().cast(pl.Int64).cast(pl.Datetime("ms", "UTC"))
        local = moment.dt.convert_time_zone(zone).dt.replace_time_zone(None).dt.epoch("ms") / 1000
        seconds = pl.coalesce(local, seconds)
    return frame.select(pl.when(seconds < _YEAR_2100).then(seconds)).to_series()


def _clock() -> pl.Expr:
    hour, minute = pl.col("h").cast(pl.Float64), pl.col("m").cast(pl.Float64)
    is_afternoon = pl.col("half").str.to_lowercase() == "pm"
    hour = pl.when(pl.col("half").is_null()).then(hour).otherwise(hour % 12 + 12 * is_afternoon)
    second = pl.col("s").str.replace(",", ".", literal=True).cast(pl.Float64).fill_null(0)
    return hour * 3600 + minute * 60 + second


def _offset() -> pl.Expr:
    """Null where none is written."""
    digits = (
        pl.col("zone").replace("Z", "+00").str.replace(":", "", literal=True).str.pad_end(5, "0")
    )
    hours, minutes = (digits.str.slice(start, 2).cast(pl.Float64) for start in (1, 3))
    return (hours * 3600 + minutes * 60) * pl.when(digits.str.starts_with("-")).then(-1).otherwise(
        1
    )


def _midnight(dates: pl.Expr) -> pl.Expr:
    """Null for what is no date, such as a replication's number."""
    dates = pl.when(dates.str.len_chars() >= len("20250423")).then(dates.str.replace(r"[T ].*", ""))
    day = pl.coalesce(dates.str.to_date(each, strict=False) for each in _DATE_FORMATS)
    seconds = day.dt.epoch("d").cast(pl.Float64) * DAY
    return pl.when(seconds.is_between(_UNIX_SECONDS, _YEAR_2100)).then(seconds)
