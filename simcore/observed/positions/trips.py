"""From fixes to trips: runs are found, other vehicles' are set aside, and the rest are assigned."""

import polars as pl

from simcore.findings import Findings, counted, quoted
from simcore.observed.positions.assigning import SLOT, assign
from simcore.observed.positions.options import FITS_BEST, Options
from simcore.observed.positions.runs import Runs
from simcore.observed.positions.zones import with_local_time

_FEW = 0.1  # of the ids; if no more are the timetable's, the feed has ids of its own
_MOST = 0.5
_TRIED = 5000  # runs
_SPAN = (*SLOT, "vehicle", "other", "first", "after", "offset", "trip", "line")
_MATCH = ("is_named", "is_unsure")


def find_trips(runs: Runs, options: Options, findings: Findings) -> pl.DataFrame:
    """A row for each trip that was driven, with its fixes. One the timetable lacks has no `leg`."""
    clock = runs.fixes.clock
    pieces = runs.described(runs.table).with_columns(piece=pl.int_range(pl.len()))
    pieces = _of_trams(_with_lines_checked(pieces, options), options, findings)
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
    return pl.concat(each.select(*_SPAN, *_MATCH) for each in (assigned, others)).sort(
        "first", "after"
    )


def _with_lines_checked(pieces: pl.DataFrame, options: Options) -> pl.DataFrame:
    """Adds `says_line`: whether the feed's route ids really mean the timetable's lines."""
    lines = options.legs.select("other", line="planned_line").unique()
    named = pieces.filter(~pl.col("strays")).join(lines, "line", "semi", maintain_order="left")
    tried = named.gather_every(len(named) // _TRIED + 1)
    ways = options.courses_of(tried).filter(FITS_BEST)
    agreeing = ways.join(lines, ["other", "line"])["piece"].n_unique()
    return pieces.with_columns(says_line=agreeing > _MOST * len(tried))


def _share(is_so: pl.Expr, among: pl.Expr) -> pl.Expr:
    """The share of the metres of the pieces `among` for which `is_so` holds."""
    metres = pl.col("end") - pl.col("start")
    return (metres.filter(is_so & among).sum() / metres.filter(among).sum()).fill_nan(0)


def _of_trams(pieces: pl.DataFrame, options: Options, findings: Findings) -> pl.DataFrame:
    """Drops the pieces of buses, which leave the track on the way or belong to other lines."""
    trip, line, is_named, is_ours = map(pl.col, ("trip", "line", "is_named", "is_ours"))
    pieces = pieces.with_columns(
        is_named=trip.is_in(options.ids["trip"].implode()).fill_null(False)
    )
    is_known = pl.col("says_line") & line.is_in(options.legs["planned_line"].unique().implode())
    pieces = pieces.with_columns(is_ours=(is_known | is_named.any().over(line)).fill_null(False))
    has_line, has_id = line.is_not_null(), trip.is_not_null()
    is_of_another_line = has_line & ~is_ours & (_share(is_ours, has_line) > _FEW)
    strays = _share(pl.col("strays"), pl.col("end") > 0).over(pl.coalesce(line, "vehicle")) > _MOST
    is_other = is_of_another_line | (strays & ~is_named.any().over("vehicle"))
    pieces = pieces.with_columns(is_other=is_other & ~is_named)
    if len(others := pieces.filter("is_other")):
        lines = others["line"].drop_nulls()
        findings.info(
            "positions.other_vehicles",
            f"{counted(others['vehicle'].n_unique(), 'vehicle')} ran along the track but not as "
            f"its lines do{f', like those of line {quoted(lines[0])}' if len(lines) else ''}. They "
            "are taken for buses or for lines that the scenario lacks, and are left out.",
        )
    has_own_ids = _share(is_named, has_id).over(line) <= _FEW
    return pieces.filter(~pl.col("is_other")).with_columns(goes_by_time=~has_id | has_own_ids)


def _without_twins(others: pl.DataFrame, assigned: pl.DataFrame, runs: Runs) -> pl.DataFrame:
    """Drops pieces that duplicate an assigned trip, as when each car of a train reports itself."""
    named, times = assigned.filter("is_named"), runs.fixes.times
    since, until = times[named["first"].to_numpy()], times[named["after"].to_numpy() - 1]
    known = named.select("trip", since=since, until=until)
    twins = others.join(known, "trip").filter(pl.col("time").is_between("since", "until"))
    return others.join(twins, "piece", "anti", maintain_order="left")
