"""From fixes to trips: runs are found, other vehicles' are set aside, and the rest are assigned."""

import polars as pl

from simcore.findings import Findings, counted, quoted
from simcore.observed.positions.assigning import SLOT, assign
from simcore.observed.positions.options import Options
from simcore.observed.positions.runs import Runs
from simcore.observed.positions.zones import with_local_time

_FEW = 0.1  # of the ids; if no more are the timetable's, the feed has ids of its own
_SPAN = (
    "day",
    "leg",
    "vehicle",
    "other",
    "first",
    "after",
    "offset",
    "trip",
    "line",
    "is_named",
    "is_unsure",
)


def find_trips(runs: Runs, options: Options, findings: Findings) -> pl.DataFrame:
    """A row for each trip that was driven, with its fixes. One the timetable lacks has no `leg`."""
    clock = runs.fixes.clock
    pieces = runs.described(runs.table).with_columns(piece=pl.int_range(pl.len()))
    pieces = _of_trams(pieces, options, findings)
    if pieces.is_empty():
        return pieces
    pieces = pieces.with_columns(offset=clock.offsets(pieces["time"].to_numpy()))
    pieces = with_local_time(pieces, options, clock.is_utc, findings)
    pieces = pieces.with_columns(
        own_day=clock.day_of((pieces["time"] + pieces["offset"]).to_numpy())
    )
    days = pieces.sort("own_day", "piece").partition_by("own_day")
    assigned = runs.with_spans(pl.concat(assign(day, runs, options) for day in days))
    others = pieces.filter(~pl.col("strays") | pl.col("trip").is_not_null())
    others = _without_twins(
        others.join(assigned, "run", "anti", maintain_order="left"), assigned, runs
    )
    others = runs.with_spans(others).with_columns(
        day="own_day", other="course", leg=pl.lit(None, pl.Int64), is_named=False, is_unsure=False
    )
    assigned = (
        assigned.with_columns(line=pl.lit(None, pl.String))
        .group_by(*SLOT, "vehicle", maintain_order=True)
        .agg(pl.col("first").min(), pl.col("after").max(), pl.exclude("first", "after").first())
        .unique(SLOT, keep="first", maintain_order=True)
    )
    return pl.concat([assigned.select(_SPAN), others.select(_SPAN)]).sort("first", "after")


def _of_trams(pieces: pl.DataFrame, options: Options, findings: Findings) -> pl.DataFrame:
    """Buses share the trams' streets, but turn off on the way, and their lines have other names."""
    is_named = pl.col("trip").is_in(options.ids["trip"].implode()).fill_null(False)
    is_ours = pl.col("line").is_in(options.legs["planned_line"].implode()) | is_named.any().over(
        "line"
    )
    metres = pl.col("end") - pl.col("start")

    def share(is_so: pl.Expr, among: pl.Expr) -> pl.Expr:
        return metres.filter(is_so & among).sum() / metres.filter(among).sum()

    has_line, has_id, anyone = (
        pl.col("line").is_not_null(),
        pl.col("trip").is_not_null(),
        metres > 0,
    )
    pieces = pieces.with_columns(is_ours=is_ours.fill_null(False), is_named=is_named)
    is_named, is_ours = pl.col("is_named"), pl.col("is_ours")
    strays = share(pl.col("strays"), anyone).over(pl.coalesce("line", "vehicle")) > 0.5
    is_of_another_line = has_line & ~is_ours & (share(is_ours, has_line).fill_nan(0) > _FEW)
    is_other = ~is_named & (is_of_another_line | strays & ~is_named.any().over("vehicle"))
    pieces = pieces.with_columns(is_other=is_other)
    if len(others := pieces.filter("is_other")):
        lines = others["line"].drop_nulls()
        findings.info(
            "positions.other_vehicles",
            f"{counted(others['vehicle'].n_unique(), 'vehicle')} ran along the track but not as "
            f"its lines do{f', like those of line {quoted(lines[0])}' if len(lines) else ''}. They "
            "are taken for buses or for lines that the scenario lacks, and are left out.",
        )
    has_own_ids = share(is_named, has_id).fill_nan(0).over("line") <= _FEW
    return pieces.filter(~pl.col("is_other")).with_columns(goes_by_time=~has_id | has_own_ids)


def _without_twins(others: pl.DataFrame, assigned: pl.DataFrame, runs: Runs) -> pl.DataFrame:
    """Each car of a train may report for itself, under the trip's id."""
    known = assigned.filter("is_named").select(
        "trip",
        since=pl.Series(runs.fixes.times[assigned.filter("is_named")["first"].to_numpy()]),
        until=pl.Series(runs.fixes.times[assigned.filter("is_named")["after"].to_numpy() - 1]),
    )
    twins = others.join(known, "trip").filter(pl.col("time").is_between("since", "until"))
    return others.join(twins, "piece", "anti", maintain_order="left")
