"""An archive on disk. Each file appears whole or not at all, so a crash loses one poll at most."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, tzinfo
from pathlib import Path

import fasteners
from pydantic import AwareDatetime, BaseModel, ValidationError

from simcore.findings import RailcastError
from simcore.observed.positions.recognition import GAPS
from simcore.recording.archive import SUFFIX, day_of, name_of
from simcore.recording.asking import Answer
from simcore.recording.gaps import Gap, gaps_csv
from simcore.recording.listener import Listener

_STATE, _LOCK, _SCRATCH = ".recording", ".recording-lock", ".recording-scratch"
_NOT_RUNNING = "Railcast was not recording."


class RecordingError(RailcastError):
    """The recording cannot begin, or cannot go on."""


class State(BaseModel):
    """What is kept between recordings into one folder."""

    host: str
    began: AwareDatetime
    listener: Listener
    day: date | None = None
    polls: int = 0
    damaged: int = 0
    gaps: list[Gap] = []


class ArchiveFolder:
    def __init__(self, path: Path, state: State, zone: tzinfo | None, most_bytes: int) -> None:
        self.path, self.state, self.zone, self.most_bytes = path, state, zone, most_bytes
        files = list(path.glob(f"*/*{SUFFIX}"))
        self.messages = Counter(file.parent.name for file in files)  # by day
        self.size = sum(file.stat().st_size for file in files)
        self.is_full = False
        self._save()
        self._write(GAPS, gaps_csv(state.gaps, zone))

    def add(self, answer: Answer, now: datetime, every: float) -> None:
        state, listener, day = self.state, self.state.listener, day_of(now, self.zone)
        if day != state.day:
            state.day = day
            listener.begin_day()
        if listener.is_overdue(now, every, answer):
            self._note(listener.lapse(now, _NOT_RUNNING))
        heard = listener.hear(answer, now, self._refusal)
        if heard.content:
            self._write(name_of(day, listener.polled), heard.content)
            self.messages[str(day)] += 1
            self.size += len(heard.content)
        state.polls += 1
        state.damaged += answer.is_damaged
        self._note(heard.gaps)
        self._save()

    def end(self, now: datetime) -> None:
        """Closes any open gap at `now`, and saves the state."""
        if trouble := self.state.listener.trouble:
            self._note(self.state.listener.lapse(now, trouble))
        self._save()

    def _save(self) -> None:
        self._write(_STATE, self.state.model_dump_json().encode())

    def _refusal(self, size: int) -> str:
        self.is_full = self.size + size > self.most_bytes
        return "The archive was full." if self.is_full else ""

    def _note(self, gaps: list[Gap]) -> None:
        known = self.state.gaps
        for gap in gaps:
            start = known.pop().start if known and known[-1].is_continued_by(gap) else gap.start
            known.append(Gap(start, gap.end, gap.reason))
            self._write(GAPS, gaps_csv(known, self.zone))

    def _write(self, name: str, content: bytes) -> None:
        with (self.path / _SCRATCH).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        (self.path / name).parent.mkdir(exist_ok=True)
        (self.path / _SCRATCH).replace(self.path / name)


@contextmanager
def opened(
    path: Path, host: str, now: datetime, zone: tzinfo | None, most_bytes: int
) -> Iterator[ArchiveFolder]:
    """Opens an archive to continue it, locked against other recording processes."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        if not (lock := fasteners.InterProcessLock(path / _LOCK)).acquire(blocking=False):
            raise RecordingError(f"another recording is writing to {path}. Name another folder.")
        try:
            yield ArchiveFolder(path, _state_in(path, host, now), zone, most_bytes)
        finally:
            lock.release()
    except OSError as error:
        raise RecordingError(
            f"cannot write to {path}: {error.strerror or error}. What is there is kept. Make room, "
            "or name another folder."
        ) from None


def _state_in(path: Path, host: str, now: datetime) -> State:
    if not (path / _STATE).exists():
        if (path / GAPS).exists() and any(path.glob(f"*/*{SUFFIX}")):
            raise RecordingError(
                f"{path} holds an archive without its file {_STATE}, so its gaps would be lost. "
                "Name another folder."
            )
        return State(host=host, began=now, listener=Listener(polled=now))
    try:
        state = State.model_validate_json((path / _STATE).read_bytes())
    except ValidationError:
        raise RecordingError(f"{path / _STATE} is damaged. Name another folder.") from None
    if state.host != host:
        raise RecordingError(f"{path} holds a recording of {state.host}. Name another folder.")
    return state
