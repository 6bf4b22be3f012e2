"""Starting a run and ending it early. `working` does the rest."""

import logging

from django.db import transaction
from django.utils import timezone

from railcast.accounts.models import User
from railcast.jobs.queue import enqueue, withdraw
from railcast.runs.models import Run
from railcast.runs.writing import delete_results
from railcast.scenarios.models import Version
from simcore.experiments.options import USUAL_REPLICATIONS, RunOptions

logger = logging.getLogger(__name__)

PREPARE, REPLICATE, SUMMARISE = (
    f"railcast.runs.working.{name}" for name in ("PREPARE", "REPLICATE", "SUMMARISE")
)


@transaction.atomic
def start_run(version: Version, author: User | None, options: RunOptions) -> Run:
    most = options.most_replications
    run = Run.objects.create(
        version=version,
        author=author,
        seed=options.seed,
        most=most,
        precision=options.precision,
        expected=min(most, USUAL_REPLICATIONS) if options.precision else most,
    )
    enqueue(PREPARE, run.id)
    return run


def lock_if_active(run_id: int) -> Run | None:
    """Every change of a run's state holds this lock."""
    runs = Run.objects.select_for_update(no_key=True)
    return runs.filter(id=run_id, status__in=Run.ACTIVE).first()


def cancel_run(run_id: int) -> None:
    _end(run_id, Run.Status.CANCELLED)


def fail_run(run_id: int, reason: str) -> None:
    _end(run_id, Run.Status.FAILED, reason)


@transaction.atomic
def _end(run_id: int, status: Run.Status, reason: str = "") -> None:
    if run := lock_if_active(run_id):
        run.status, run.error, run.ended = status, reason, timezone.now()
        run.save()
        withdraw(REPLICATE, run.id)
        delete_results(run)
        logger.info("%s: %s %r", run, status, reason)
