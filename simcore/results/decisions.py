"""The log of a replication's dispatching decisions."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from simcore.engine.dispatcher import Decision
from simcore.experiments.replications import Replication
from simcore.kpis.estimates import Estimates
from simcore.model.records import NONE
from simcore.scenario.scenario import Scenario

_DECISIONS = {
    "replication": pl.Int64,
    "decision": pl.Int64,
    "time": pl.Float64,
    "trip": pl.String,
    "line": pl.String,
    "choice": pl.String,
    "samples": pl.Int64,
    "cost": pl.Float64,
    "ci_low": pl.Float64,
    "ci_high": pl.Float64,
    "picked": pl.Boolean,
}


def decisions(scenario: Scenario, replication: Replication) -> pl.DataFrame:
    """The rows of decisions.csv: one for each choice, that of the lists first."""
    rows = []
    for number, decision in enumerate(replication.decisions, 1):
        trip = scenario.day.movements[decision.movement].stint.trip
        costs = Estimates()
        for sample in decision.costs.T:
            costs.add(sample)
        samples = np.isfinite(decision.costs).sum(axis=1).tolist()
        figures = zip(
            _titles(scenario, decision), samples, costs.mean, costs.half_width, strict=True
        )
        rows += [
            (
                *(replication.number, number, decision.time, trip.name, trip.line, title, count),
                *(mean, mean - half_width, mean + half_width, choice == decision.pick),
            )
            for choice, (title, count, mean, half_width) in enumerate(figures)
        ]
    frame = pl.DataFrame(rows, schema=_DECISIONS, orient="row")
    return frame.with_columns(pl.col(pl.Float64).fill_nan(None).round(3))


def _titles(scenario: Scenario, decision: Decision) -> Iterator[str]:
    movements = scenario.day.movements
    for choice in decision.choices:
        if decision.is_for_track:
            track = scenario.station_tracks[choice]
            name = scenario.network.stops[track.stop].name
            yield f"take {name}" if track.rank else f"wait for {name}"
        else:
            yield (
                "go first"
                if choice == NONE
                else f"let {movements[choice].stint.trip.name} go first"
            )
