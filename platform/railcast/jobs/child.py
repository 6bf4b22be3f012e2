"""The process that does a worker's tasks, one after another."""

import logging
import multiprocessing
import os
import tempfile
import threading
from contextlib import suppress
from enum import Enum, auto
from multiprocessing.connection import Connection
from pathlib import Path

import psycopg
import sqlalchemy.exc
from django import db

from railcast.jobs.works import work_named

logger = logging.getLogger(__name__)

DATABASE_IS_AWAY = (
    db.OperationalError,
    db.InterfaceError,
    psycopg.OperationalError,
    sqlalchemy.exc.OperationalError,
)


class Ending(Enum):
    DONE = auto()
    NO_DATABASE = auto()
    NO_MEMORY = auto()
    # Only the worker sees these:
    CRASHED = auto()
    OVERDUE = auto()
    UNWANTED = auto()


def serve(worker: Connection) -> None:
    """Answers each call with its `Ending`, or with the name of the exception that ended it."""
    with suppress(OSError):  # short of memory, Linux is to kill this before PostgreSQL
        Path("/proc/self/oom_score_adj").write_text("1000")
    threading.Thread(target=_end_with_worker, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            worker.send(_do(*worker.recv()))


def _do(name: str, subject: int, details: list[int], scratch: str) -> Ending | str:
    tempfile.tempdir = os.environ["TMPDIR"] = scratch
    db.close_old_connections()
    about = name
    try:
        work = work_named(name)
        about = work.about
        work.do(subject, *details)
    except DATABASE_IS_AWAY as error:
        logger.warning("PostgreSQL does not answer, so a task waits: %s", error)
        return Ending.NO_DATABASE
    except MemoryError:
        return Ending.NO_MEMORY
    except Exception as error:
        logger.exception("%s %s: %s failed", about, subject, name)
        return type(error).__name__
    return Ending.DONE


def _end_with_worker() -> None:
    if worker := multiprocessing.parent_process():
        worker.join()
        os._exit(1)
