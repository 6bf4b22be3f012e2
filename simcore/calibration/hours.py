"""The hours of the timetable that the records leave out."""

from dataclasses import dataclass

import polars as pl

_THIN = 0.2  # of the usual share of recorded visits


@dataclass(frozen=True)
class Hours:
    first: int  # that has records
    last: int
    missing: float  # the share of the timetable's visits that lie in hours with hardly any

    @staticmethod
    def of(calls: pl.DataFrame, planned: pl.DataFrame) -> "Hours":
        hour = (pl.coalesce("planned_departure", "time") // 3600 % 24).cast(pl.Int64).alias("hour")
        timetable = planned.with_columns(time=None).group_by(hour).agg(due=pl.len())
        hours = timetable.join(calls.group_by(hour).len(), "hour", "left").fill_null(0)
        share = pl.col("len") / pl.col("due")
        usual = pl.col("len").sum() / pl.col("due").filter(share > 0).sum()
        seen = hours.filter(share >= _THIN * usual, share > 0)
        if seen.is_empty():
            return Hours(0, 0, 1.0)
        first, last, due = seen.select(pl.min("hour"), last=pl.max("hour"), due=pl.sum("due")).row(
            0
        )
        return Hours(first, last, 1 - due / len(planned))
