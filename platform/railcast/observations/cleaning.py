"""A worker's task: clean an observed set, and store its days like the replications of a run."""

import polars as pl
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from railcast.jobs.lifecycle import end, in_one_task
from railcast.jobs.models import Status
from railcast.observations.models import ObservedSet
from railcast.observations.reading import excerpt_of, observations_of, version_that_ran
from railcast.refusals import RefusedError
from railcast.runs.kpi_rows import write_kpi_rows
from railcast.runs.models import Kpi, Run
from railcast.runs.plan import Plan, plan_of
from railcast.runs.size import RunSize
from railcast.runs.totals import STORED_LOSSES, THREADS, headline_of
from railcast.runs.writing import write_observed_day
from railcast.scenarios.generating import generate, model_of
from railcast.scenarios.models import Version
from railcast.scenarios.quotas import require_room
from railcast.scenarios.versions import lock_scenario
from simcore import Finding, ScenarioError
from simcore.findings import counted
from simcore.kpis.causes import Causes
from simcore.observed.reading import Observations
from simcore.results.losses import Losses, totals_of
from simcore.results.trust.records import judge_records


def _clean(observed: ObservedSet, reading: int, newer: int | None = None) -> None:
    """Reads the set, against the version with the id `newer` if that has the same timetable."""
    pending = ObservedSet.if_active(observed.id).filter(reading=reading)
    if observed.reading != reading:
        return
    if newer:
        observed.version = version_that_ran(observed, Version.objects.get(id=newer))
        pending.update(version=observed.version)
    if not (generation := generate(observed.version)):
        return
    if not (scenario := model_of(observed.version)[1]):
        raise RefusedError(f"{observed.version} has errors. Mend them, and read this again.")
    try:
        _store(pending, observed, observations_of(observed, scenario), plan_of(generation.id))
    except ScenarioError as error:  # its rows are kept too, so that the columns can be named
        report = _report(observed, error.findings)
        pending.update(status=Status.FAILED, ended=timezone.now(), **report)


def _store(
    pending: QuerySet[ObservedSet], observed: ObservedSet, observations: Observations, plan: Plan
) -> None:
    """Stores the days. Trips that the timetable lacks get no KPIs, but can be calibrated on."""
    totals, report = None, _report(observed, observations.findings)
    if observations.calls["visit"].is_not_null().any():
        days = (day for _, day in observations.operations())
        totals = totals_of(days, plan.scope, Causes(), THREADS)
    with transaction.atomic():
        lock_scenario(observed.version.scenario_id)
        if pending.exists():
            end(
                ObservedSet,
                observed.id,
                Status.DONE,
                rows=observations.rows,
                usable_rows=observations.usable_rows,
                days=len(observations.days),
                run=_add_run(observed, observations, plan, *totals) if totals else None,
                **report,
            )


def _add_run(
    observed: ObservedSet,
    observations: Observations,
    plan: Plan,
    kpis: pl.DataFrame,
    losses: Losses,
) -> Run:
    dates = [date for date, _ in observations.operations()]
    size = RunSize(len(plan.scope.visits)).bytes_each * len(dates)
    require_room(observed.author, size, f"The stop visits of {counted(len(dates), 'day')}")
    run = Run.objects.create(
        version=observed.version,
        home=observed.version.scenario,
        generation_id=plan.generation_id,
        author=observed.author,
        purpose="observed",
        days=dates,
        seed=0,
        most=len(dates),
        expected=len(dates),
        done=len(dates),
        status=Run.Status.DONE,
        ended=timezone.now(),
        findings=[each.as_dict() for each in observations.coverage.findings(plan.outline.name)],
        stored_bytes=size,
        stored_trust=judge_records(observations).as_dict(),
        headline=headline_of(kpis),
        losses=STORED_LOSSES.dump_python(losses),
    )
    for number, (_, day) in enumerate(observations.operations(), 1):
        write_observed_day(run, plan, number, day)
    write_kpi_rows(Kpi, run.id, kpis)
    return run


def _report(observed: ObservedSet, findings: tuple[Finding, ...]) -> dict[str, object]:
    header, excerpt = excerpt_of(observed, findings)
    return {"findings": [each.as_dict() for each in findings], "header": header, "excerpt": excerpt}


CLEAN = in_one_task(ObservedSet, _clean)
