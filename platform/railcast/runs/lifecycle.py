"""Starting a run and ending it. `working` does what lies between."""

import logging
from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone

from railcast.accounts.models import User
from railcast.jobs.lifecycle import failure, start
from railcast.jobs.models import Status
from railcast.jobs.queue import enqueue, withdraw
from railcast.runs.models import Run
from railcast.runs.size import RunSize
from railcast.runs.writing import delete_results
from railcast.scenarios.models import Scenario, Version
from railcast.scenarios.quotas import require_room
from simcore.experiments.options import USUAL_REPLICATIONS, RunOptions
from simcore.findings import counted

logger = logging.getLogger(__name__)

PREPARE, REPLICATE, SUMMARISE = "run.prepare", "run.replicate", "run.summarise"


@transaction.atomic
def start_run(
    version: Version,
    author: User | None,
    options: RunOptions,
    *,
    home: Scenario | None = None,
    purpose: str = "",
    afterwards: tuple[str, int | None] | None = None,
) -> Run:
    """`afterwards` is a task to queue at its end: (work, subject), with None for this run."""
    version.require_no_errors()
    run = Run(
        version=version,
        home=home or version.scenario,
        author=author,
        purpose=purpose,
        afterwards=list(afterwards or ()),
        seed=options.seed,
        most=options.most_replications,
        precision=options.precision,
        is_deterministic=options.deterministic,
        is_count_stated=options.replications is not None,
    )
    # The facts are known only once the version is generated. `working` fits it to them again.
    fit_to_model(run, version.generations.values_list("facts", flat=True).last() or {})
    return start(run, PREPARE)


def fit_to_model(run: Run, facts: Mapping[str, Any]) -> None:
    """Sets how many replications to expect, and reserves their room."""
    run.varies = facts.get("varies", True)
    most = run.fitted_options.most_replications
    run.expected = min(most, USUAL_REPLICATIONS) if run.precision else most
    _reserve_room(run, RunSize.of(facts))


def _reserve_room(run: Run, size: RunSize) -> None:
    """Reserves quota for the results, and caps a run to a precision at what still fits."""
    more = size.stored_bytes(run.expected) - run.stored_bytes
    free = require_room(run.author, more, f"A run of {counted(run.expected, 'replication')}")
    if run.precision and size.bytes_each and free is not None:
        run.most = min(run.most, run.expected + (free - more) // size.bytes_each)
    run.stored_bytes += more


def lock_if_active(run_id: int) -> Run | None:
    """Locks the run's row, unless it has ended. Every change of state needs this lock."""
    return Run.if_active(run_id).select_for_update(no_key=True).first()


def end_run(run: Run, status: Status, reason: str = "") -> None:
    """Ends a run that the caller has locked. Unless it is done, its results are deleted."""
    run.status, run.ended = status, timezone.now()
    run.findings = failure(Run, reason) if reason else []
    if status != Run.Status.DONE:
        run.stored_bytes = 0
        delete_results(run)
    run.save()
    withdraw(REPLICATE, run.id)
    if run.afterwards:
        enqueue(run.afterwards[0], run.afterwards[1] or run.id, user=run.author_id)
    logger.info("%s: %s%s", run, status, f": {reason!r}" if reason else "")


@transaction.atomic
def cancel_run(run_id: int) -> None:
    if run := lock_if_active(run_id):
        end_run(run, Run.Status.CANCELLED)


@transaction.atomic
def fail_run(run_id: int, reason: str) -> None:
    if run := lock_if_active(run_id):
        end_run(run, Run.Status.FAILED, reason)


@transaction.atomic
def delete_run(run: Run) -> None:
    cancel_run(run.id)
    run.delete()
