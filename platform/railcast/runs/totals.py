"""The KPIs and the losses of a run, or of a selection from it."""

from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl
from pydantic import TypeAdapter

from railcast.runs.reading import Results
from simcore.kpis.calculator import KPIS, KpiCalculator
from simcore.kpis.estimates import Estimate, estimate, kpi_frame
from simcore.kpis.losses import (
    JunctionLoss,
    JunctionLosses,
    LegLoss,
    LegLosses,
    LineLoss,
    LineLosses,
)
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope
from simcore.results.headline import KpiLookup
from simcore.threads import cores

_THREADS = min(cores(), 4)


@dataclass(frozen=True)
class Losses:
    of_lines: list[LineLoss]
    of_legs: list[LegLoss]
    at_junctions: list[JunctionLoss]


STORED_LOSSES = TypeAdapter(Losses)


def headline_of(kpis: pl.DataFrame) -> dict[str, Estimate | None]:
    network = KpiLookup(kpis.filter(line="*", stop="*"))
    return {kpi: network.get(kpi) for kpi in KPIS}


def compute_kpis(results: Results, scope: Scope) -> pl.DataFrame:
    calculator = KpiCalculator(scope)
    [kpis] = estimate(results.operations(scope), calculator, threads=_THREADS)
    return kpi_frame(calculator.rows, kpis)


def compute_totals(results: Results, scope: Scope) -> tuple[pl.DataFrame, Losses]:
    return totals_of(results.operations(scope, causes=True), scope, len(results.plan.junctions))


def totals_of(
    days: Iterable[Operation], scope: Scope, junction_count: int
) -> tuple[pl.DataFrame, Losses]:
    """Both in one pass, since reading takes as long as computing."""
    calculator, lines = KpiCalculator(scope), LineLosses(scope)
    legs, junctions = LegLosses(scope, junction_count), JunctionLosses(scope, junction_count)
    kpis, of_lines, of_legs, at_junctions = estimate(
        days, calculator, lines, legs, junctions, threads=_THREADS
    )
    losses = Losses(lines.ranked(of_lines), legs.listed(of_legs), junctions.ranked(at_junctions))
    return kpi_frame(calculator.rows, kpis), losses
