"""A worker's standing task: poll every recording, for as long as there is one to poll.

Each request has a thread of its own, so a slow feed holds up no other. All that must outlast a
restart is in the database.
"""

import logging
import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from railcast.jobs.child import DATABASE_IS_AWAY
from railcast.jobs.works import Work
from railcast.recordings.days import add_answer
from railcast.recordings.lifecycle import recordings_to_poll
from railcast.recordings.models import Recording
from railcast.schedules.outside import limits
from simcore.recording.asking import Answer, ask

logger = logging.getLogger(__name__)

_LOOK_EVERY = 1.0  # s, for recordings that are new or changed
_LOCKED_PAUSE = 0.1  # s
_MOST_AT_ONCE = 64


@dataclass
class _Turn:
    saved: datetime  # a recording that has been changed since is asked anew
    due: float
    answer: Future[Answer] | None = None


def _poll(_: int) -> None:
    turns: dict[int, _Turn] = {}
    recordings, next_look = [], 0.0
    pool = ThreadPoolExecutor(_MOST_AT_ONCE)
    try:
        while True:
            if time.monotonic() >= next_look:
                recordings, next_look = recordings_to_poll(), time.monotonic() + _LOOK_EVERY
                turns = {each.id: _turn_of(each, turns.get(each.id)) for each in recordings}
            if not recordings:
                return
            for recording in recordings:
                _go_on(recording, turns[recording.id], pool)
            _wait(list(turns.values()), next_look)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _turn_of(recording: Recording, turn: _Turn | None) -> _Turn:
    is_same = turn and turn.saved == recording.saved
    return turn if turn and is_same else _Turn(recording.saved, time.monotonic())


def _go_on(recording: Recording, turn: _Turn, pool: ThreadPoolExecutor) -> None:
    if turn.answer and turn.answer.done() and _take(recording, turn.answer):
        turn.answer = None
    if not turn.answer and (now := time.monotonic()) >= turn.due:
        is_behind = now - turn.due > recording.seconds / 2
        turn.due = (now if is_behind else turn.due) + recording.seconds
        turn.answer = pool.submit(ask, recording.address, recording.seconds, limits())


def _take(asked: Recording, answer: Future[Answer]) -> bool:
    """Stores the answer. Returns False, without waiting, while the recording's row is locked."""
    rows = Recording.objects.filter(id=asked.id, saved=asked.saved)
    try:
        with transaction.atomic():
            if not (recording := rows.select_for_update(skip_locked=True, no_key=True).first()):
                return not rows.exists()
            add_answer(recording, _result(asked, answer), timezone.now())
    except DATABASE_IS_AWAY:
        raise
    except Exception:
        logger.exception("%s: a poll is lost", asked)
    return True


def _result(recording: Recording, answer: Future[Answer]) -> Answer:
    """The poll's answer. Only an error's type is reported, as its text may hold the address."""
    if error := answer.exception():
        logger.error("%s: a poll failed with %s", recording, type(error).__name__)
        return Answer(failure=f"Railcast met an internal error ({type(error).__name__}).")
    return answer.result()


def _wait(turns: list[_Turn], next_look: float) -> None:
    soonest = min([next_look, *(turn.due for turn in turns if not turn.answer)])
    seconds, answers = max(soonest - time.monotonic(), 0), [t.answer for t in turns if t.answer]
    if answers and not any(each.done() for each in answers):
        wait(answers, seconds, FIRST_COMPLETED)
    else:
        time.sleep(min(seconds, _LOCKED_PAUSE) if answers else seconds)


# If it fails, the next tick queues it anew, and the time between is a gap.
POLL = Work(_poll, lambda *_: None, "recordings")
