"""What every kind of job goes through: its start, its progress and its end."""

import logging
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from django.apps import apps
from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import transaction
from django.db.models.functions import Coalesce, Now

from railcast.jobs.models import Job, Status, Task
from railcast.jobs.queue import enqueue
from railcast.jobs.storable import storable
from railcast.jobs.works import CHECKING, Work
from railcast.refusals import RefusedError
from simcore.findings import Finding, RailcastError, ScenarioError, counted

logger = logging.getLogger(__name__)

J = TypeVar("J", bound=Job)


class GoneError(Exception):
    """The job was cancelled or deleted, so nobody waits for its results."""


@transaction.atomic
def start(job: J, work: str, details: Sequence[int] = ()) -> J:
    """Saves the job and queues its task. Refuses if its author has too many under way."""
    if author := job.author:  # type: ignore[attr-defined]
        get_user_model().objects.select_for_update(no_key=True).get(pk=author.pk)
        kinds = (model for model in apps.get_models() if issubclass(model, Job))
        own = {"author": author, "status__in": Job.ACTIVE}
        active = sum(kind._default_manager.filter(**own).count() for kind in kinds)
        if active >= settings.RAILCAST_ACTIVE_RUNS:
            raise RefusedError(
                f"{author} has {counted(active, 'job')} under way, such as runs and "
                "calibrations, which is the most. Wait for one to end, or cancel one."
            )
    job.status, job.findings, job.worked_seconds = Status.QUEUED, [], 0
    job.started = job.ended = None
    job.save()
    # Beside its version's check, the job would generate the same model a second time.
    checks = Task.objects.filter(work=CHECKING, subject=job.serializable_value("version"))
    check = checks.values_list("id", flat=True).first()
    enqueue(work, job.pk, [details], user=author.pk if author else None, after=check)
    return job


def note_progress(kind: type[Job], number: int, **fields: object) -> None:
    """Marks the job as running, and saves `fields`. Raises `GoneError` if it is to stop."""
    going_on = kind.if_active(number).exclude(status=Status.STOPPING)
    if not going_on.update(status=Status.RUNNING, started=Coalesce("started", Now()), **fields):
        raise GoneError


def end(kind: type[Job], number: int, status: Status, **fields: object) -> bool:
    """Ends the job. Returns False, and changes nothing, if it has ended already."""
    if is_ended := kind.if_active(number).update(status=status, ended=Now(), **fields):
        logger.info("%s %s: %s", kind.NOUN, number, status)
    return bool(is_ended)


def cancel(kind: type[Job], number: int) -> None:
    """Ends the job with no results. Its worker cuts the task off within seconds."""
    end(kind, number, Status.CANCELLED)


def stop(kind: type[Job], number: int) -> None:
    """Asks its worker to store what there is so far. A job that has not begun is cancelled."""
    if not kind.if_active(number).exclude(status=Status.QUEUED).update(status=Status.STOPPING):
        cancel(kind, number)


def fail(kind: type[Job], number: int, why: str | Iterable[Finding]) -> None:
    end(kind, number, Status.FAILED, findings=failure(kind, why))


def failure(kind: type[Job], why: str | Iterable[Finding]) -> list[dict[str, object]]:
    """Turns the reason for a failure into a value for `Job.findings`."""
    findings = [Finding("error", kind.FAILURE, why)] if isinstance(why, str) else why
    return [storable(finding.as_dict()) for finding in findings]


def in_one_task(kind: type[J], carry_out: Callable[..., None]) -> Work:
    """The `Work` of a job that is done by a single call, `carry_out(job, *details)`."""

    def do(number: int, *details: int) -> None:
        try:
            note_progress(kind, number)
            if job := kind.if_active(number).first():
                carry_out(job, *details)
        except GoneError:
            cancel(kind, number)  # a job told to stop has no partial results to keep by now
        except ScenarioError as error:
            fail(kind, number, error.findings)
        except (RailcastError, RefusedError) as error:
            fail(kind, number, str(error))

    return Work.for_job(kind, do, partial(fail, kind))
