"""The two Celery tasks: work through the queue, and see to periodic duties."""

import logging
import threading
import time

from django import db
from django.utils.module_loading import import_string

from railcast.embedded.parts import SPARE_SLOTS, worker_cores
from railcast.jobs.app import app
from railcast.jobs.attempting import attempt
from railcast.jobs.child import DATABASE_IS_AWAY
from railcast.jobs.children import Children
from railcast.jobs.queue import waiting, wake_a_worker
from railcast.jobs.slots import Slots
from railcast.jobs.works import STANDING

logger = logging.getLogger(__name__)

_PERIODIC = (  # each may be called twice at once
    "railcast.jobs.tidying.wake_for_lost_tasks",
    "railcast.jobs.tidying.end_lost_work",
    "railcast.jobs.errands.forget_old_errands",
    "railcast.recordings.lifecycle.keep_polling",
    "railcast.recordings.storing.store_ended_days",
    "railcast.recordings.recalibrating.go_on_recalibrating",
    "railcast.schedules.assessing.start_due_assessments",
    "railcast.schedules.reporting.retry_deliveries",
    "railcast.runs.expiry.expire_old_results",
)
_PASS_ON_AFTER = 0.5  # s

_slots, _children = Slots(worker_cores(), SPARE_SLOTS), Children(worker_cores() + 1)
_passing_on = threading.Lock()


@app.task(name="work")
def work() -> None:
    db.close_old_connections()
    try:
        if _work_through():
            _pass_on()
    except DATABASE_IS_AWAY as error:
        logger.warning("PostgreSQL does not answer, so tasks wait: %s", error)
        db.connection.close()


@app.task(name="tick")
def tick() -> None:
    db.close_old_connections()
    for duty in _PERIODIC:
        try:
            import_string(duty)()
        except Exception:
            logger.exception("%s failed, and is tried again at the next tick", duty)


def _work_through() -> bool:
    """Does tasks until none may start here. Returns False if the database went away."""
    is_first = True
    while True:
        with _slots.next_task() as task:
            if not task:
                return True
            # The messages of tasks that waited for another came too early, and are used up.
            if (is_first or task.after or task.work == STANDING) and waiting().exists():
                wake_a_worker()
            is_first = False
            if not attempt(task, _children):
                return False


def _pass_on() -> None:
    """Resends the wake-up message while this worker is full, so that another can take it."""
    if waiting().exists() and _passing_on.acquire(blocking=False):
        time.sleep(_PASS_ON_AFTER)
        _passing_on.release()
        wake_a_worker()
