"""A worker's tasks for a run: prepare it, simulate batches of replications, and summarise."""

import logging
from dataclasses import asdict, fields, replace
from functools import lru_cache
from typing import Any

import numpy as np
from django.db import IntegrityError, transaction
from django.utils import timezone

from railcast.jobs.queue import enqueue
from railcast.jobs.works import Work
from railcast.refusals import RefusedError
from railcast.runs import lifecycle
from railcast.runs.kpi_rows import write_kpi_rows
from railcast.runs.lifecycle import end_run, fail_run, fit_to_model, lock_if_active
from railcast.runs.models import Kpi, Replication, Run
from railcast.runs.passengers import headcount_of, write_travels
from railcast.runs.plan import Plan, plan_of
from railcast.runs.reading import Results
from railcast.runs.roads import sum_up_traffic, write_road_totals, write_traffic
from railcast.runs.totals import STORED_LOSSES, compute_totals, headline_of
from railcast.runs.writing import delete_results, write_motion, write_visits
from railcast.scenarios.generating import ENGINE, MODELS_KEPT, generate, model_of
from railcast.scenarios.models import Version
from simcore import DeadlockError, Scenario
from simcore.arrays import Ints
from simcore.atlas.junctions import name_junctions
from simcore.experiments.budgeting import DispatchPlan, as_planned, plan_dispatching
from simcore.experiments.knock_on import estimate_knock_on
from simcore.experiments.options import OptionError
from simcore.experiments.replications import replicate
from simcore.experiments.stopping import StoppingRule
from simcore.experiments.strain import strain_of
from simcore.kpis.accounts import Accounts
from simcore.kpis.calculator import KpiCalculator
from simcore.kpis.traffic import MeasuredTraffic
from simcore.results.headline import KpiLookup
from simcore.results.trust.judging import judge_run

logger = logging.getLogger(__name__)

_FEWEST_BATCHES = 8  # so that a short run still spreads over the workers


def _prepare(run_id: int) -> None:
    if not (run := Run.objects.filter(id=run_id, status=Run.Status.QUEUED).first()):
        return
    generation = generate(run.version)
    if not generation or Version.objects.get(id=run.version_id).status != Version.Status.READY:
        fail_run(run_id, f"{run.version} has errors. Its page lists them.")
        return
    try:
        dispatch = _plan_dispatching(run, generation.facts)
    except OptionError as refusal:
        fail_run(run_id, str(refusal))
        return
    with transaction.atomic():
        if (run := lock_if_active(run_id)) and run.status == Run.Status.QUEUED:
            try:
                fit_to_model(run, generation.facts)
            except RefusedError as refusal:
                end_run(run, Run.Status.FAILED, str(refusal))
                return
            run.status, run.generation, run.started = Run.Status.RUNNING, generation, timezone.now()
            run.dispatch = dispatch
            _queue_up_to(run, run.expected)
            run.save()
            logger.info("%s: started", run)


def _plan_dispatching(run: Run, facts: dict[str, Any]) -> dict[str, Any]:
    """Plans nested dispatching once, so that all workers use the same parameters."""
    policy, options = facts["policy"], run.options.fitted(varies=facts["varies"])
    scenario = model_of(run.version)[1] if policy == "nested" else None
    if not (scenario and (plan := plan_dispatching(scenario, options))):
        return {"policy": policy}
    return as_planned(scenario, plan).inputs.settings.dispatch.in_use() | asdict(plan)


def _replicate(run_id: int, first: int, last: int) -> None:
    wanting = Run.objects.filter(id=run_id, status=Run.Status.RUNNING, has_enough=False)
    for number in range(first, last + 1):
        if not (run := wanting.first()):
            return
        scenario = _model_or_fail(run)
        if scenario and not run.replication_set.filter(number=number).exists():
            _simulate_and_store(run, scenario, number)


def _model_or_fail(run: Run) -> Scenario | None:
    is_same_engine = Run.objects.filter(id=run.id, generation__engine=ENGINE).exists()
    if not is_same_engine or not (scenario := model_of(run.version)[1]):
        fail_run(run.id, "A worker has another version of Railcast than this run. Run again.")
        return None
    if "seconds" in run.dispatch:
        chosen = (run.dispatch[field.name] for field in fields(DispatchPlan))
        return as_planned(scenario, DispatchPlan(*chosen))
    return scenario


def _simulate_and_store(run: Run, scenario: Scenario, number: int) -> None:
    plan, row = _plan(run), Replication(run=run, number=number, network_kpis=[])
    options = replace(run.options, trajectories=number == 1 and plan.has_trams)
    try:
        day = replicate(scenario, options, number, hindrances=True)
    except DeadlockError as error:
        day, row.deadlock = None, str(error)
    operation = None
    if day:
        row.strain = strain_of(plan.schedule, *day.usual_times)
        row.knock_on = list(day.knock_on or ())
        accounts, place_of_cause = _bookkeeping(run.version, plan)
        operation = day.as_operation(accounts, day.logged(place_of_cause))
    if operation and run.precision:
        row.network_kpis = _calculator(plan)(operation)[0].tolist()
    traffic = None
    if day and day.traffic and scenario.roads:
        traffic = MeasuredTraffic.of(scenario.roads, day.traffic)
        row.road_kpis = traffic.kpis[0].tolist()
    with transaction.atomic():
        try:
            row.save(force_insert=True)
        except IntegrityError:  # another worker was quicker
            return
        if day and operation:
            write_visits(run, plan, number, operation)
            write_travels(run, scenario, day)
            if options.trajectories:
                write_motion(run, plan, scenario, day)
        if traffic:
            write_traffic(run, number, traffic)
        # Locked last, so that workers write side by side.
        if (locked := lock_if_active(run.id)) and not locked.has_enough:
            _advance(locked)
        else:
            transaction.set_rollback(True)


def _advance(run: Run) -> None:
    """Counts the stored replications in order, then queues more of them or the summary."""
    rule = StoppingRule(run.precision, run.fitted_options.most_replications, run.varies)
    stored = list(run.replication_set.order_by("number"))
    run.done = len(stored)
    for replication in stored:
        if replication.number > rule.count + 1 or rule.has_enough:
            break
        if replication.deadlock:
            fail_run(run.id, replication.deadlock)
            return
        journeys = np.array(replication.road_kpis) if replication.road_kpis else None
        rule.add(np.array(replication.network_kpis), journeys)
    if rule.has_enough:
        run.has_enough, run.done, run.expected = True, rule.count, rule.count
        run.precision_reached = rule.precision_reached
        delete_results(run, after=rule.count)
        enqueue(lifecycle.SUMMARISE, run.id, user=run.author_id)
    elif run.precision:
        run.expected = min(max(rule.likely_count, run.done + 1), run.most)
        _queue_up_to(run, min(run.expected, 2 * run.done))  # an early guess can be far out
    run.stored_bytes = _plan(run).size.stored_bytes(run.expected)
    run.save()


def _queue_up_to(run: Run, count: int) -> None:
    if count > run.queued:
        size = _plan(run).size.replications_per_batch
        size = 1 if "seconds" in run.dispatch else size
        size = max(min(size, (count - run.queued) // _FEWEST_BATCHES), 1)
        firsts = range(run.queued + 1, count + 1, size)
        batches = [(first, min(first + size - 1, count)) for first in firsts]
        enqueue(lifecycle.REPLICATE, run.id, batches, user=run.author_id)
        run.queued = count


def _summarise(run_id: int) -> None:
    if not (
        run := Run.objects.filter(id=run_id, status=Run.Status.RUNNING, has_enough=True).first()
    ):
        return
    if not (scenario := _model_or_fail(run)):
        return
    results = Results.of(run)
    strains = list(run.replication_set.order_by("number").values_list("strain", flat=True))
    try:
        roads = sum_up_traffic(results, scenario) if results.plan.size.sections else None
        kpis, losses = compute_totals(results, results.plan.scope)
    except Run.DoesNotExist:  # cancelled meanwhile
        return
    demand, count = scenario.patronage, headcount_of(run)
    passengers = (count, KpiLookup(kpis)) if demand else None
    trust = judge_run(scenario, run.options, strains, roads, passengers)
    with transaction.atomic():
        if run := lock_if_active(run_id):
            run.stored_trust = trust.as_dict()
            write_kpi_rows(Kpi, run.id, kpis)
            run.headline = headline_of(kpis)
            if roads:
                write_road_totals(run, roads)
                run.headline |= roads.headline
            days = run.replication_set.order_by("number").values_list("knock_on", flat=True)
            run.knock_on = estimate_knock_on(days[: results.replications])
            run.passengers = count.summary(demand.source) if demand else {}
            run.losses = STORED_LOSSES.dump_python(losses)
            end_run(run, Run.Status.DONE)


def _plan(run: Run) -> Plan:
    assert run.generation_id is not None
    return plan_of(run.generation_id)


@lru_cache(MODELS_KEPT)
def _bookkeeping(version: Version, plan: Plan) -> tuple[Accounts, Ints]:
    """Kept between batches, since it takes as long to set up as a replication takes to run."""
    scenario = model_of(version)[1]
    assert scenario
    return Accounts(scenario, plan.schedule), name_junctions(scenario.day)[1]


@lru_cache(2)
def _calculator(plan: Plan) -> KpiCalculator:
    return KpiCalculator(plan.scope)


PREPARE = Work.for_job(Run, _prepare, fail_run)
REPLICATE = Work.for_job(Run, _replicate, fail_run)
SUMMARISE = Work.for_job(Run, _summarise, fail_run)
