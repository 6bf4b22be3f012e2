"""A worker's task after a run ends: finish its comparisons, and start its sweep's next value."""

import logging
from collections.abc import Iterator
from itertools import repeat

import polars as pl
from django.db import transaction

from railcast.comparisons.models import (
    Comparison,
    ComparisonQuerySet,
    Difference,
    RoadDifferences,
    Sweep,
)
from railcast.comparisons.passengers import pair_passengers
from railcast.comparisons.roads import pair_roads, road_differences_of
from railcast.comparisons.sides import service_of
from railcast.comparisons.starting import start_next_value
from railcast.jobs.works import Work
from railcast.refusals import RefusedError
from railcast.runs.files import estimates_csv
from railcast.runs.kpi_rows import read_kpi_rows, write_kpi_rows
from railcast.runs.lifecycle import cancel_run
from railcast.runs.models import Run
from railcast.runs.reading import Results
from railcast.runs.roads import pack_frame
from simcore.arrays import Floats
from simcore.kpis.calculator import KPIS, KpiCalculator
from simcore.kpis.differences import PairedDifferences
from simcore.kpis.estimates import kpi_frame
from simcore.kpis.like_for_like import LikeForLike
from simcore.kpis.operation import Operation
from simcore.kpis.traffic import ROAD_KPIS
from simcore.results.changes import Changes
from simcore.results.headline import KpiLookup
from simcore.results.passenger_gains import gains_frame
from simcore.results.road_changes import answer_of
from simcore.results.service_changes import unmatched_rows

logger = logging.getLogger(__name__)


def changes_of(comparison: Comparison, differences: pl.DataFrame | None = None) -> Changes:
    if differences is None:
        differences = read_kpi_rows(Difference, comparison.id)
    base, variant = (KpiLookup(each) for each in _kpis_of(comparison))
    stored = comparison.service, comparison.passengers
    return Changes(base, variant, KpiLookup(differences), comparison.is_exact, *stored)


def differences_csv(comparison: Comparison) -> bytes:
    require_results(comparison)
    return estimates_csv(read_kpi_rows(Difference, comparison.id))


def unmatched_csv(comparison: Comparison) -> bytes:
    require_results(comparison)
    return estimates_csv(unmatched_rows(*_kpis_of(comparison)))


def _kpis_of(comparison: Comparison) -> list[pl.DataFrame]:
    return [Results.of(run).kpis() for run in (comparison.base, comparison.variant)]


def road_differences_csv(comparison: Comparison) -> bytes:
    require_results(comparison)
    if (differences := road_differences_of(comparison)) is None:
        raise RefusedError("This comparison has no road traffic on both sides.")
    return estimates_csv(differences)


def passenger_gains_csv(comparison: Comparison) -> bytes:
    require_results(comparison)
    if (gains := gains_frame(comparison.of_network)) is None:
        raise RefusedError("This comparison has no passengers that both sides share.")
    return estimates_csv(gains)


def require_results(comparison: Comparison) -> None:
    if comparison.status != Comparison.Status.DONE:
        raise RefusedError(f"This comparison has no results: its status is “{comparison.status}”.")


def conclude(comparison: Comparison) -> None:
    """Works out and stores the differences, once both runs have ended."""
    running = _running().filter(id=comparison.id)
    sides = {"base": comparison.base, "variant": comparison.variant}
    for side, run in sides.items():
        if run.status in (Run.Status.FAILED, Run.Status.CANCELLED):
            ending = f"failed. {run.error}" if run.error else "was cancelled."
            running.update(status=Comparison.Status.FAILED, error=f"The {side}’s run {ending}")
            if side == "base" or not comparison.sweep_id:
                for other in sides.values():
                    cancel_run(other.id)
            return
    if any(run.is_active for run in sides.values()):
        return
    differences, alike = _pair(*map(Results.of, sides.values()))
    comparison.service = service = service_of(comparison, alike)
    comparison.passengers = passengers = pair_passengers(comparison)
    changes = changes_of(comparison, differences)
    headline = {kpi: changes.differences.get(kpi) for kpi in KPIS}
    if roads := pair_roads(comparison):
        headline |= {kpi: roads.changes.differences.get(kpi) for kpi in ROAD_KPIS}
    answer = comparison.trust.opening(answer_of(changes, roads.changes if roads else None))
    with transaction.atomic():
        found = {"answer": answer, "headline": headline, "stored_service": service.as_dict()}
        found["stored_passengers"] = passengers.as_dict() if passengers else {}
        if running.update(status=Comparison.Status.DONE, **found):
            write_kpi_rows(Difference, comparison.id, differences)
            if roads:
                rows = pack_frame(roads.differences)
                RoadDifferences.objects.create(comparison=comparison, rows=rows)
            logger.info("%s: done, of %s and %s", comparison, *sides.values())


def _pair(base: Results, variant: Results) -> tuple[pl.DataFrame, LikeForLike]:
    of_base, of_variant = KpiCalculator(base.plan.scope), KpiCalculator(variant.plan.scope)
    differences = PairedDifferences(of_base.rows, of_variant.rows, kpi_frame)
    alike = LikeForLike(base.plan.scope, variant.plan.scope)
    count = max(base.replications, variant.replications)
    days = _kpis_by_day(base, of_base, count), _kpis_by_day(variant, of_variant, count)
    for (old_day, before), (new_day, after) in zip(*days, strict=True):
        differences.add(before, after)
        alike.add(old_day, new_day)
    return differences.frame(), alike


def _kpis_by_day(
    side: Results, calculator: KpiCalculator, count: int
) -> Iterator[tuple[Operation, Floats]]:
    """Each replication with its KPIs. A side with a single one repeats it `count` times."""
    days = ((day, calculator(day)) for day in side.operations(side.plan.scope))
    return repeat(next(days), count) if side.replications == 1 else days


def _after_run(base_id: int) -> None:
    for comparison in _running().filter(base=base_id).listed():
        conclude(comparison)
    with transaction.atomic():
        sweep = Sweep.objects.select_for_update(no_key=True).filter(base=base_id).first()
        if sweep and sweep.is_active:
            _go_on(sweep)


def _go_on(sweep: Sweep) -> None:
    """Starts the sweep's next value, also if the last one failed."""
    if sweep.base.status in (Run.Status.FAILED, Run.Status.CANCELLED):
        sweep.stopped = f"The base’s run has no results. {sweep.base.error}"
    elif sweep.started < len(sweep.values):
        try:
            with transaction.atomic():
                if not sweep.points.filter(variant__status__in=Run.ACTIVE).exists():
                    start_next_value(sweep)
        except RefusedError as refusal:
            sweep.stopped = str(refusal)
    sweep.save()


def _give_up(base_id: int, reason: str) -> None:
    _running().filter(base=base_id).update(status=Comparison.Status.FAILED, error=reason)
    Sweep.objects.filter(base=base_id).update(stopped=reason)


def _running() -> ComparisonQuerySet:
    return Comparison.objects.filter(status=Comparison.Status.RUNNING)


CONCLUDE = Work(_after_run, _give_up, "run")
