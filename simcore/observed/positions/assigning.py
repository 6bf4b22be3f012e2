"""Gives each run its trip: by the feed's id, or else by the assignment that fits a day best."""

import numpy as np
import polars as pl
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from simcore.observed.positions.courses import LEAD
from simcore.observed.positions.options import FITS_BEST, Options
from simcore.observed.positions.runs import SHORTEST, Runs

SLOT = ("day", "leg")

# Costs count in seconds of delay.
_EARLY = 2.5  # for each second, since vehicles are late far more often
_NO_TRIP, _OTHER_LINE, _OWN_BLOCK = 1800.0, 600.0, 240.0
_LATEST_NAMED = 3 * 3600.0  # s; beyond this, an id is another day's or is the same by chance
_LONG_RUN = 5000.0  # m
_ROUNDS = 3
_SHARED = 2 * LEAD  # m that two parts of one trip may overlap by
_KEPT = (*SLOT, "piece", "run", "vehicle", "other", "start", "end", "offset", "trip", "is_unsure")


def assign(pieces: pl.DataFrame, runs: Runs, options: Options) -> pl.DataFrame:
    """The parts of one day's runs that are trips, with their `leg` and `day`.

    A run may go on beyond its trip, empty or as another. What is left over gets a further round.
    """
    taken: list[pl.DataFrame] = []
    for _ in range(_ROUNDS):
        ways = options.courses_of(pieces)
        named = options.by_name(ways).filter(pl.col("delay").abs() < _LATEST_NAMED)
        nameless = ways.filter("goes_by_time").join(named, "piece", "anti")
        edges = pl.concat(
            [
                named.with_columns(is_named=True),
                options.by_time(nameless).with_columns(is_named=False),
            ]
        )
        chosen = _choose(_with_costs(edges, options), taken)
        first, last = (pl.col("shift") + LEAD + each for each in (0, pl.col("length")))
        own = chosen.with_columns(start=first.clip("start"), end=last.clip(upper_bound="end"))
        taken.append(own.select(*_KEPT, "is_named", "near", "far"))
        rests = [chosen.with_columns(end=first), chosen.with_columns(start=last)]
        left = pl.concat(rests).filter(pl.col("end") - pl.col("start") > 2 * SHORTEST)
        if left.is_empty():
            break
        pieces = runs.described(left.select(pieces.columns)).with_columns(
            piece=pl.int_range(pl.len())
        )
    return pl.concat(taken)


def _with_costs(edges: pl.DataFrame, options: Options) -> pl.DataFrame:
    """Adds the cost of each pairing of run and trip. The delay at the start weighs most."""

    def cost(name: str) -> pl.Expr:
        return pl.max_horizontal(pl.col(name), -_EARLY * pl.col(name))

    legs = options.legs.select("leg", "planned_line", "block")
    edges = edges.join(legs, "leg", maintain_order="left")
    is_other = pl.col("line").is_in(legs["planned_line"].unique().implode()) & (
        pl.col("line") != pl.col("planned_line")
    )
    lateness = 0.75 * cost("delay") + 0.25 * cost("later")
    # The square settles ties in favour of the timetable's order.
    total = lateness + lateness**2 / 20_000 + pl.col("misfit")
    total += _OTHER_LINE * (pl.col("says_line") & is_other).fill_null(False)
    edges = edges.with_columns(
        cost=pl.when("is_named").then(total.sqrt()).otherwise(total),
        near=pl.col("low") - pl.col("shift"),
        far=pl.col("high") - pl.col("shift"),
    )
    edges = edges.sort("cost", "piece", *SLOT).unique(
        ["piece", *SLOT], keep="first", maintain_order=True
    )
    # Unsure, if it is over a quarter of the way from its trip to the next that fits as well.
    delay = pl.col("delay")
    away = pl.when(FITS_BEST).then(delay.abs())
    nearest, second = (away.sort(nulls_last=True).slice(n, 1).first().over("piece") for n in (0, 1))
    rival = pl.when(delay.abs() == nearest).then(second).otherwise(nearest)
    edges = edges.with_columns(is_unsure=(3 * delay.abs() > rival).fill_null(False))
    return edges.filter(pl.col("cost") < _NO_TRIP)


def _choose(edges: pl.DataFrame, taken: list[pl.DataFrame]) -> pl.DataFrame:
    free = edges.join(pl.concat(taken), SLOT, "anti", maintain_order="left") if taken else edges
    chosen = _best(free)
    if chosen["block"].count():
        chosen = _best(_with_blocks_kept(free, chosen))
    return _with_parts_joined(edges, chosen.select(edges.columns), taken)


def _with_parts_joined(
    edges: pl.DataFrame, chosen: pl.DataFrame, taken: list[pl.DataFrame]
) -> pl.DataFrame:
    """Gives both runs the same trip, where a vehicle was lost and found again during it."""
    held = pl.concat(each.select(*SLOT, "vehicle", "near", "far") for each in (*taken, chosen))
    common = pl.min_horizontal("far", "far_right") - pl.max_horizontal("near", "near_right")
    wishes = edges.filter(pl.col("cost") <= pl.col("cost").min().over("piece") + _OWN_BLOCK)
    parts = (
        wishes.join(held, [*SLOT, "vehicle"], maintain_order="left")
        .filter((common < _SHARED).all().over("piece", *SLOT))
        .unique("piece", keep="first", maintain_order=True)
        .select(edges.columns)
    )
    # Of two that would each move to the other's trip, the longer stays.
    is_longest = pl.col("shared") == pl.col("shared").max().over("vehicle", "pair")
    own = chosen.select("piece", own="leg")
    parts = parts.join(own, "piece", "left", maintain_order="left").with_columns(
        pair=pl.struct(a=pl.min_horizontal("leg", "own"), b=pl.max_horizontal("leg", "own"))
    )
    is_swap = pl.col("own").is_not_null() & (pl.len().over("vehicle", "pair") > 1)
    parts = parts.filter(~(is_swap & is_longest)).select(edges.columns)
    return pl.concat([chosen.join(parts, "piece", "anti", maintain_order="left"), parts])


def _with_blocks_kept(edges: pl.DataFrame, chosen: pl.DataFrame) -> pl.DataFrame:
    """Lowers the cost of trips in the block that the vehicle's other runs belong to."""
    blocks = chosen.drop_nulls("block").group_by("vehicle", "block").agg(runs=pl.len())
    blocks = blocks.with_columns(all_runs=pl.col("runs").sum().over("vehicle"))
    edges = edges.join(blocks, ["vehicle", "block"], "left", maintain_order="left")
    own = chosen.select("piece", own_block="block")
    edges = edges.join(own, "piece", "left", maintain_order="left")
    others = pl.col("runs") - (pl.col("block") == pl.col("own_block")).fill_null(False)
    share = (others / pl.col("all_runs")).fill_null(0)
    return edges.with_columns(pl.col("cost") - _OWN_BLOCK * share)


def _best(edges: pl.DataFrame) -> pl.DataFrame:
    """The cheapest one-to-one matching of pieces to trips. Long pieces weigh more."""
    if edges.is_empty():
        return edges
    weight = ((pl.col("end") - pl.col("start")) / _LONG_RUN).clip(0, 1).sqrt()
    gain = (_NO_TRIP - pl.col("cost")) * weight * (1 + pl.col("is_named"))
    rows, columns, gains = edges.select(
        pl.col("piece").rank("dense").cast(pl.Int32) - 1,
        pl.struct(SLOT).rank("dense").cast(pl.Int32) - 1,
        gain.round().alias("gain"),  # whole numbers, so that rounding cannot stall the solver
    ).get_columns()
    row, column = rows.to_numpy(), columns.to_numpy()
    count, slots = int(row.max()) + 1, int(column.max()) + 1
    spare = np.arange(count, dtype=np.int32)  # a column for each piece that gets no trip
    costs = 4 * _NO_TRIP - np.append(gains.to_numpy(), np.zeros(count))
    graph = csr_array((costs, (np.append(row, spare), np.append(column, slots + spare))))
    return edges.filter(min_weight_full_bipartite_matching(graph)[1][row] == column)
