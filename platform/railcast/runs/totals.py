"""The KPIs and the losses of a run, or of a selection from it."""

from dataclasses import dataclass

import polars as pl
from pydantic import TypeAdapter

from railcast.runs.reading import Results
from simcore.kpis.calculator import KpiCalculator
from simcore.kpis.estimates import estimate, kpi_frame
from simcore.kpis.losses import (
    JunctionLoss,
    JunctionLosses,
    LegLoss,
    LegLosses,
    LineLoss,
    LineLosses,
)
from simcore.kpis.scope import Scope
from simcore.threads import cores

_THREADS = min(cores(), 4)


@dataclass(frozen=True)
class Losses:
    of_lines: list[LineLoss]
    of_legs: list[LegLoss]
    at_junctions: list[JunctionLoss]


STORED_LOSSES = TypeAdapter(Losses)


def compute_kpis(results: Results, scope: Scope) -> pl.DataFrame:
    calculator = KpiCalculator(scope)
    [kpis] = estimate(results.operations(scope), calculator, threads=_THREADS)
    return kpi_frame(calculator.rows, kpis)


def compute_totals(results: Results, scope: Scope) -> tuple[pl.DataFrame, Losses]:
    """Both in one pass, since reading takes as long as computing."""
    count, calculator, lines = len(results.plan.junctions), KpiCalculator(scope), LineLosses(scope)
    legs, junctions = LegLosses(scope, count), JunctionLosses(scope, count)
    kpis, of_lines, of_legs, at_junctions = estimate(
        results.operations(scope, causes=True), calculator, lines, legs, junctions, threads=_THREADS
    )
    losses = Losses(lines.ranked(of_lines), legs.listed(of_legs), junctions.ranked(at_junctions))
    return kpi_frame(calculator.rows, kpis), losses
