"""The KPIs of some days, together with where they lose time."""

from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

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
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope


@dataclass(frozen=True)
class Losses:
    of_lines: list[LineLoss]
    of_legs: list[LegLoss]
    at_junctions: list[JunctionLoss]


def totals_of(
    days: Iterable[Operation], scope: Scope, junction_count: int, threads: int
) -> tuple[pl.DataFrame, Losses]:
    """Both in one pass, since reading takes as long as computing."""
    calculator, lines = KpiCalculator(scope), LineLosses(scope)
    legs, junctions = LegLosses(scope, junction_count), JunctionLosses(scope, junction_count)
    kpis, of_lines, of_legs, at_junctions = estimate(
        days, calculator, lines, legs, junctions, threads=threads
    )
    losses = Losses(lines.ranked(of_lines), legs.listed(of_legs), junctions.ranked(at_junctions))
    return kpi_frame(calculator.rows, kpis), losses
