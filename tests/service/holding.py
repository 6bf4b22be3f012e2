"""Keeps jobs under way for as long as a test needs, however quick the worker is."""

from contextlib import contextmanager

from django.db import connection

from railcast.jobs import queue
from railcast.jobs.models import Task

_MOST_TASKS = 100


@contextmanager
def new_tasks_held():
    """Takes the locks of the next tasks before they exist, so that no worker starts one."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT nextval(pg_get_serial_sequence('jobs_task', 'id'))")
        [first] = cursor.fetchone()
    tasks = [Task(id=first + number) for number in range(_MOST_TASKS)]
    for task in tasks:
        queue._lock("pg_advisory_lock", task)
    try:
        yield
    finally:
        for task in tasks:
            queue.release(task)
        queue.wake_a_worker()
