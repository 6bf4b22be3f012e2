"""A worker's child processes. Tasks run in them, where they can be measured and ended."""

import multiprocessing
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil
from django.conf import settings

from railcast.jobs.child import Ending, serve
from railcast.jobs.models import Task

# The worker has threads, so it must not fork by itself.
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["railcast.jobs.preloading"])


class Child:
    def __init__(self) -> None:
        self._connection, theirs = _CONTEXT.Pipe()
        self._process = _CONTEXT.Process(target=serve, args=(theirs,), daemon=True)
        with theirs:
            self._process.start()
        self.user: int | None = None  # of its latest task, whose model it may still have

    def begin(self, task: Task, scratch: str) -> None:
        self.user = task.user
        with suppress(OSError):  # `ending` then finds it gone
            self._connection.send((task.work, task.subject, task.details, scratch))

    def ending(self, patience: float) -> Ending | str | None:
        """How the task ended, or None if it still runs after `patience` seconds."""
        try:
            if self._connection.poll(patience):
                answer: Ending | str = self._connection.recv()
                return answer
        except (EOFError, OSError):
            return Ending.CRASHED
        return None if self.is_alive else Ending.CRASHED

    @property
    def is_alive(self) -> bool:
        return not self._connection.closed and self._process.is_alive()

    def bytes_in_use(self) -> int:
        total = 0
        for process in self._family():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def end(self) -> None:
        """Kills the child and every process that it has started."""
        for process in self._family():
            with suppress(psutil.Error):
                process.kill()
        self._process.join()
        self._connection.close()

    def _family(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            if self.is_alive:
                own = psutil.Process(self._process.pid)
                return [own, *own.children(recursive=True)]
        return []


class Children:
    """Up to `most_idle` are kept between tasks, with the models that they have generated."""

    def __init__(self, most_idle: int) -> None:
        self._most_idle = most_idle
        self._idle: list[Child] = []  # the latest to have worked comes last
        self._lock = threading.Lock()

    @contextmanager
    def one_for(self, task: Task, *, fresh: bool) -> Iterator[Child]:
        child = (None if fresh else self._take_idle(task.user)) or Child()
        try:
            yield child
        except BaseException:
            child.end()
            raise
        self._put_back(child)

    def _take_idle(self, user: int | None) -> Child | None:
        with self._lock:
            self._idle = [child for child in self._idle if child.is_alive]
            if not self._idle:
                return None
            child = max(reversed(self._idle), key=lambda each: each.user == user)
            self._idle.remove(child)
            return child

    def _put_back(self, child: Child) -> None:
        """Keeps the child for the next task, unless it uses over half the memory limit."""
        limit = settings.RAILCAST_JOB_BYTES
        if not child.is_alive or (limit and child.bytes_in_use() > limit / 2):
            child.end()
            return
        with self._lock:
            self._idle.append(child)
            surplus = self._idle.pop(0) if len(self._idle) > self._most_idle else None
        if surplus:
            surplus.end()
