"""The KPIs and the losses of a run, or of a selection from it."""

import polars as pl
from pydantic import TypeAdapter

from railcast.runs.models import Run
from railcast.runs.reading import Results
from simcore.kpis.calculator import KPIS, TRAM_KPIS, KpiCalculator
from simcore.kpis.estimates import Estimate, estimate, kpi_frame
from simcore.kpis.scope import Scope
from simcore.results.headline import KpiLookup
from simcore.results.losses import Losses, totals_of
from simcore.threads import cores

THREADS = min(cores(), 4)


STORED_LOSSES = TypeAdapter(Losses)


def stored_losses(run_id: int) -> Losses:
    """The losses of the whole run, unfiltered."""
    return STORED_LOSSES.validate_python(
        Run.objects.values_list("losses", flat=True).get(id=run_id)
    )


def headline_of(kpis: pl.DataFrame) -> dict[str, Estimate | None]:
    network = KpiLookup(kpis.filter(line="*", stop="*"))
    return {kpi: network.get(kpi) for kpi in KPIS if kpi in TRAM_KPIS or network.get(kpi)}


def compute_kpis(results: Results, scope: Scope) -> pl.DataFrame:
    calculator = KpiCalculator(scope)
    [kpis] = estimate(results.operations(scope), calculator, threads=THREADS)
    return kpi_frame(calculator.rows, kpis)


def compute_totals(results: Results, scope: Scope) -> tuple[pl.DataFrame, Losses]:
    days = results.operations(scope, causes=True)
    return totals_of(days, scope, results.causes, THREADS)
