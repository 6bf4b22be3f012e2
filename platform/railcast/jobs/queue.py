"""Queues tasks, and hands each to one worker at a time.

A message names no task: it only says that there are some. So a message that is lost or comes twice
does no harm, and the database decides whose turn it is.
"""

import logging
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from django.db import Error, connection, transaction
from django.db.models import BooleanField, Exists, Max, Min, OuterRef, Q, QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.functions import Now

from railcast.jobs.app import BROKER_ERRORS, app
from railcast.jobs.models import Task
from railcast.jobs.works import STANDING, WORKS

logger = logging.getLogger(__name__)

_LOCKS = 7002  # the class of the advisory locks on tasks
_ONCE_LOCK = 7003
_LOCK_NUMBERS = 2**31
_IS_TAKEN = f"""id %% {_LOCK_NUMBERS} IN (
    SELECT objid::bigint FROM pg_locks WHERE locktype = 'advisory' AND classid = {_LOCKS}
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))"""
_STALLED_AFTER = timedelta(minutes=2)


def enqueue(
    work: str,
    subject: int,
    details: Sequence[Sequence[int]] = ((),),
    *,
    user: int | None = None,
    after: int | None = None,
) -> None:
    """Queues a task for each entry of `details`. They alternate with other subjects' tasks.

    None starts while the task with the id `after` exists.
    """
    own = Q(work=work, subject=subject)
    turns = Task.objects.exclude(work=STANDING).aggregate(
        now=Min("turn", default=0), own=Max("turn", filter=own, default=-1)
    )
    first = max(turns["now"], turns["own"] + 1)
    Task.objects.bulk_create(
        Task(work=work, subject=subject, details=list(each), user=user, turn=turn, after=after)
        for turn, each in enumerate(details, first)
    )
    transaction.on_commit(wake_a_worker)


@transaction.atomic(durable=True)
def enqueue_once(work: str, subject: int, *, user: int | None = None) -> None:
    """Queues a task unless the subject has one. It is safe when two ticks overlap."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ONCE_LOCK])
    if not Task.objects.filter(work=work, subject=subject).exists():
        enqueue(work, subject, user=user)


def withdraw(work: str, subject: int) -> None:
    Task.objects.filter(work=work, subject=subject).delete()


def wake_a_worker() -> None:
    """Sends one message. The worker that gets it wakes another while tasks still wait."""
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            app.send_task("work", connection=broker)
    except BROKER_ERRORS as error:
        logger.warning("Redis does not answer, so tasks wait for the scheduler: %s", error)


def waiting() -> QuerySet[Task]:
    """The tasks that lack only a worker."""
    free = _tasks(are_taken=False).exclude(Exists(Task.objects.filter(id=OuterRef("after"))))
    return free.filter(work__in=list(WORKS))


def first_in_line() -> list[Task]:
    """The next waiting task for each user and kind of work."""
    return list(waiting().order_by("user", "work", "turn", "id").distinct("user", "work"))


def take(task: Task) -> bool:
    """Locks the task for this database connection, so a worker that dies frees it at once."""
    if not _lock("pg_try_advisory_lock", task):
        return False
    if Task.objects.filter(id=task.id).update(attempts=task.attempts + 1, since=Now()):
        return True
    release(task)
    return False


def drop(task: Task) -> None:
    """Deletes the row. Unlike `task.delete()`, it keeps `task.id`, which `release` needs."""
    Task.objects.filter(id=task.id).delete()


def release(task: Task) -> None:
    with suppress(Error):
        _lock("pg_advisory_unlock", task)


def is_stalled() -> bool:
    """Whether long tasks fill the workers, while another user's task has waited long."""
    taken = _tasks(are_taken=True).exclude(work=STANDING)
    is_old = Q(since__lt=Now() - _STALLED_AFTER)
    users = set(taken.values_list("user", flat=True))
    kept_waiting = set(waiting().filter(is_old).values_list("user", flat=True))
    return bool(users and kept_waiting - users) and not taken.exclude(is_old).exists()


def _tasks(*, are_taken: bool) -> QuerySet[Task]:
    is_taken = RawSQL(_IS_TAKEN, [], BooleanField())
    return Task.objects.alias(is_taken=is_taken).filter(is_taken=are_taken)


def _lock(function: str, task: Task) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, %s)", [_LOCKS, task.id % _LOCK_NUMBERS])
        return bool(cursor.fetchone()[0])
