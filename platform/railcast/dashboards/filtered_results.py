"""A run's KPIs, losses and passengers under the filters: stored where they can be, or computed."""

from dataclasses import replace
from functools import lru_cache

from railcast.runs.reading import Results
from railcast.runs.totals import THREADS, compute_kpis, compute_totals, stored_losses
from simcore.kpis.ridership import Ridership
from simcore.kpis.scope import Selection
from simcore.results.headline import KpiLookup
from simcore.results.losses import Losses
from simcore.results.passengers import PassengerResults

_SELECTIONS_KEPT = 32
_RIDERS_KEPT = 8  # a city's take several megabytes


def kpis_of(results: Results, selection: Selection) -> KpiLookup:
    if _keeps_every_visit(selection):
        return _whole_kpis(results, selection)
    return _computed(results, selection)[0]


def losses_of(results: Results, selection: Selection) -> Losses:
    if _keeps_every_visit(selection):
        return _stored_losses(results)
    return _computed(results, selection)[1]


@lru_cache(_RIDERS_KEPT)
def passengers_of(results: Results, selection: Selection) -> PassengerResults:
    """Only for a run with demand. They are always computed."""
    plan = results.plan
    scope = plan.scope.narrowed(selection)
    riders = Ridership(scope).over(results.operations(scope), THREADS)
    return PassengerResults(riders, plan.outline, plan.stop_titles)


def _keeps_every_visit(selection: Selection) -> bool:
    return replace(selection, early=None, late=None) == Selection()


@lru_cache(_SELECTIONS_KEPT)
def _computed(results: Results, selection: Selection) -> tuple[KpiLookup, Losses]:
    kpis, losses = compute_totals(results, results.plan.scope.narrowed(selection))
    return KpiLookup(kpis), losses


@lru_cache(_SELECTIONS_KEPT)
def _whole_kpis(results: Results, window: Selection) -> KpiLookup:
    if window == Selection():
        return KpiLookup(results.kpis())
    return KpiLookup(compute_kpis(results, results.plan.scope.narrowed(window)))


@lru_cache(_SELECTIONS_KEPT)
def _stored_losses(results: Results) -> Losses:
    return stored_losses(results.run_id)
