"""Periodic care of the queue, so that nothing waits for ever."""

import logging
from collections import defaultdict
from datetime import timedelta

from django.utils import timezone

from railcast.jobs.models import Job, Task
from railcast.jobs.queue import drop, waiting, wake_a_worker
from railcast.jobs.works import WORKS, work_named

logger = logging.getLogger(__name__)

_SETTLED_AFTER = timedelta(minutes=1)


def wake_for_lost_tasks() -> None:
    """Wakes a worker for tasks whose message was lost with Redis, or whose worker died."""
    if waiting().exists():
        wake_a_worker()


def end_lost_work() -> None:
    """Drops tasks that this version does not know, and fails jobs that have no task left."""
    for task in Task.objects.exclude(work__in=list(WORKS)):
        logger.error("%s is dropped, since this version of Railcast has no such work", task)
        drop(task)
    names: dict[type[Job], list[str]] = defaultdict(list)
    for name in WORKS:
        if job := work_named(name).job:
            names[job].append(name)
    for job, own in names.items():
        active = job._default_manager.filter(
            status__in=Job.ACTIVE, created__lt=timezone.now() - _SETTLED_AFTER
        )
        lost = active.exclude(pk__in=Task.objects.filter(work__in=own).values("subject"))
        for number in lost.values_list("pk", flat=True):
            work_named(own[0]).give_up(number, "Its work was lost. Start it again.")
