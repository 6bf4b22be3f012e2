"""The bridges' monitoring files, put together as tables."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from simcore.cosim.monitoring import ESTIMATES, LATENCY, MESSAGE, STATE, Row, rows_of

_TEXTS = ("source", "destination", "payload", "fault", "outcome")
_FIGURES = {"link": pl.String, "count": pl.Int64, "total": pl.Float64, "most": pl.Float64}
_COLUMNS = {
    MESSAGE: {"sent": pl.Int64, "received": pl.Int64, **dict.fromkeys(_TEXTS, pl.String)},
    STATE: {"time": pl.Int64, "port": pl.String, "value": pl.String},
    LATENCY: _FIGURES,
    ESTIMATES: _FIGURES,
}


@dataclass(frozen=True)
class Records:
    """One case's records. `latencies` and `estimates` have the columns `link,count,mean,most`."""

    messages: pl.DataFrame
    states: pl.DataFrame
    latencies: pl.DataFrame
    estimates: pl.DataFrame

    @staticmethod
    def of(folder: Path, runs: Sequence[int]) -> "Records":
        parts = defaultdict(list)
        for replication, run in enumerate(runs, 1):
            rows: dict[str, list[Row]] = {kind: [] for kind in _COLUMNS}
            for kind, *row in rows_of(folder, run):
                rows[kind].append(row)
            for kind, own in rows.items():
                frame = pl.DataFrame(own, schema=_COLUMNS[kind], orient="row")
                parts[kind].append(frame.with_columns(replication=replication))
        messages, states, latencies, estimates = (pl.concat(parts[kind]) for kind in _COLUMNS)
        order = ("replication", "sent", "destination", "received")
        return Records(
            _in_seconds(
                messages.sort(order, nulls_last=True, maintain_order=True), "sent", "received"
            ).with_columns(pl.col("fault").replace("", None)),
            _in_seconds(states.sort("replication", "time", maintain_order=True), "time"),
            _by_link(latencies),
            _by_link(estimates),
        )


def _in_seconds(frame: pl.DataFrame, *names: str) -> pl.DataFrame:
    return frame.with_columns((pl.col(names) / 1000).round(3))


def _by_link(figures: pl.DataFrame) -> pl.DataFrame:
    count, mean = pl.col("count").sum(), pl.col("total").sum() / pl.col("count").sum()
    return (
        figures.group_by("link").agg(count, mean.alias("mean"), pl.col("most").max()).sort("link")
    )
