"""Shares one worker among the users, so that nobody's tasks keep another's from starting."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from railcast.jobs.models import Task
from railcast.jobs.queue import first_in_line, release, take
from railcast.jobs.works import AWAITED, STANDING

Lane: TypeAlias = tuple[int | None, bool]  # a user, and whether the work is `AWAITED`


class Slots:
    """A slot for each core, and `spare` ones for lanes that have nothing running."""

    def __init__(self, cores: int, spare: int) -> None:
        self._cores, self._spare = cores, spare
        self._running: Counter[Lane] = Counter()
        self._lock = threading.Lock()

    @contextmanager
    def next_task(self) -> Iterator[Task | None]:
        """Takes a task from the lane with the fewest running, or None if none may start."""
        with self._lock:
            task = self._take()
        try:
            yield task
        finally:
            if task:
                release(task)
            if task and task.work != STANDING:
                with self._lock:
                    self._running -= Counter([_lane(task)])

    def _take(self) -> Task | None:
        running, busy, line = self._running, self._running.total(), first_in_line()
        if standing := next((task for task in line if task.work == STANDING), None):
            if take(standing):
                return standing
            line.remove(standing)
        if busy < self._cores + self._spare:
            for task in sorted(line, key=lambda t: (running[_lane(t)], t.turn, t.id)):
                if (busy < self._cores or not running[_lane(task)]) and take(task):
                    running[_lane(task)] += 1
                    return task
        return None


def _lane(task: Task) -> Lane:
    return task.user, task.work in AWAITED
