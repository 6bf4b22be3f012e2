"""Clears away old stop visits and motion. A run's KPIs and losses stay."""

import logging
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from railcast.runs.models import Run
from railcast.runs.writing import delete_results

logger = logging.getLogger(__name__)

_RUNS_PER_TICK = 5


@transaction.atomic
def expire_old_results() -> None:
    if not settings.RAILCAST_KEEP_DAYS:
        return
    ended_before = timezone.now() - timedelta(days=settings.RAILCAST_KEEP_DAYS)
    old = Run.objects.filter(status=Run.Status.DONE, is_expired=False, ended__lt=ended_before)
    for run in old.select_for_update(skip_locked=True, no_key=True)[:_RUNS_PER_TICK]:
        delete_results(run)
        run.is_expired, run.stored_bytes = True, 0
        run.save()
        logger.info("%s: its raw results have expired", run)
