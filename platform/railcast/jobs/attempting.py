"""Runs one task in a child process, and ends it if it is cancelled or exceeds a limit."""

import logging
import math
import tempfile
import time

from django.conf import settings
from django.db.models import F, Sum

from railcast.jobs.child import Ending
from railcast.jobs.children import Child, Children
from railcast.jobs.models import Task
from railcast.jobs.queue import drop
from railcast.jobs.works import STANDING, Work, work_named
from simcore.charts.labels import duration

logger = logging.getLogger(__name__)

_MOST_ATTEMPTS = 8
_LOOK_EVERY, _LOOK_AT_STANDING_EVERY = 0.2, 2.0  # s
_GRACE = 1.5  # s for a cancelled task to end by itself, so that its child is kept
_WAYS_OUT = "Make it smaller, such as with fewer lines or hours, or ask an administrator for more."


def attempt(task: Task, children: Children) -> bool:
    """Returns False if the database went away, in which case the task stays queued."""
    try:
        work = work_named(task.work)
    except ImportError:
        logger.exception("%s is dropped, since its code is gone", task)
        drop(task)
        return True
    if task.attempts >= _MOST_ATTEMPTS:
        reason = f"The work was cut off {_MOST_ATTEMPTS} times. The workers may be short of memory."
    else:
        ending = _in_child(task, work, children, fresh=False)
        # Retry in a new child: memory held by an earlier task, or another, may have been the cause.
        if ending in (Ending.CRASHED, Ending.NO_MEMORY):
            ending = _in_child(task, work, children, fresh=True)
        if ending == Ending.NO_DATABASE:
            return False
        reason = _reason(ending, task, work)
    if reason:
        logger.error("%s %s: giving up on %s: %s", work.about, task.subject, task, reason)
        work.give_up(task.subject, reason)
    drop(task)
    return True


def _in_child(task: Task, work: Work, children: Children, *, fresh: bool) -> Ending | str:
    job = work.job._default_manager.filter(pk=task.subject) if work.job else None
    worked = job.aggregate(all=Sum("worked_seconds", default=0))["all"] if job is not None else 0
    if worked >= _most_seconds(work):
        return Ending.OVERDUE
    with (
        tempfile.TemporaryDirectory(prefix="railcast-", ignore_cleanup_errors=True) as scratch,
        children.one_for(task, fresh=fresh) as child,
    ):
        began = time.monotonic()
        child.begin(task, scratch)
        most = math.inf if task.work == STANDING else _most_seconds(work)
        ending = _watch(child, task, work, began + most - worked)
        if ending != Ending.DONE:
            child.end()
    if job is not None:
        job.update(worked_seconds=F("worked_seconds") + time.monotonic() - began)
    return ending


def _watch(child: Child, task: Task, work: Work, deadline: float) -> Ending | str:
    wanted_at = time.monotonic()
    pause = _LOOK_AT_STANDING_EVERY if task.work == STANDING else _LOOK_EVERY
    while (ending := child.ending(pause)) is None:
        now = time.monotonic()
        if child.bytes_in_use() > (settings.RAILCAST_JOB_BYTES or math.inf):
            return Ending.NO_MEMORY
        if now > deadline:
            return Ending.OVERDUE
        if work.is_wanted(task.subject):
            wanted_at = now
        elif now - wanted_at > _GRACE:
            return Ending.UNWANTED
    return ending


def _most_seconds(work: Work) -> float:
    return work.job.most_seconds() if work.job else settings.RAILCAST_CHECK_SECONDS or math.inf


def _reason(ending: Ending | str, task: Task, work: Work) -> str:
    """The message for the user about a failed task, or "" if it did not fail."""
    log = f"The worker's log has the details, under “{work.about} {task.subject}”."
    if isinstance(ending, str):
        return f"Railcast met an internal error ({ending}). {log}"
    if ending == Ending.OVERDUE:
        limit = duration(_most_seconds(work))
        return f"It took more than {limit} of work, which is this server's limit. {_WAYS_OUT}"
    if ending == Ending.NO_MEMORY:
        megabytes = settings.RAILCAST_JOB_BYTES >> 20
        limit = f"this server's limit of {megabytes:,} MB" if megabytes else "the worker has"
        return f"It needs more memory than {limit}. {_WAYS_OUT}"
    if ending == Ending.CRASHED:
        return f"Its process died twice. The worker's machine may be short of memory. {log}"
    return ""
