"""Starts processes, starts them again if they end, and stops them all."""

import ctypes
import fcntl
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Self

from railcast.embedded.folder import ServiceError

_LONGEST_START = 120.0  # s; PostgreSQL may have to recover first
_TRIES = 3
_SET_PARENT_DEATH_SIGNAL = 1


@dataclass
class Part:
    """A process. A server that `answers` already belongs to another command, and is shared."""

    name: str
    command: Sequence[str | Path]
    answers: Callable[[], bool] | None = None
    starting: Callable[[], AbstractContextManager[object]] = nullcontext
    log: Path | None = None
    seat: Path | None = None  # a file that the server keeps locked until it has quite ended
    stop_signal: int = signal.SIGTERM
    patience: float = 5.0  # s from the stop signal until it is killed
    niceness: int = 0  # above 0, it yields the processor to the other parts
    options: dict[str, Any] = field(default_factory=dict)  # for `subprocess.Popen`


class Supervisor:
    def __init__(self) -> None:
        self._parts: list[Part] = []
        self._processes: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        usual = signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second Ctrl-C would strand some
        try:
            self._stop([part for part in self._parts if not part.answers])
            self._stop([part for part in self._parts if part.answers])
        finally:
            signal.signal(signal.SIGINT, usual)

    @property
    def shares_servers(self) -> bool:
        return any(part.name not in self._processes for part in self._parts)

    def start(self, *parts: Part) -> None:
        for part in parts:
            self._parts.append(part)
            self._start(part)

    def restart_ended(self) -> list[str]:
        """Returns the names of the parts that had ended."""
        ended = [part for part in self._parts if not self._is_running(part)]
        for part in ended:
            self._kill(part)
            self._start(part)
        return [part.name for part in ended]

    def _is_running(self, part: Part) -> bool:
        if process := self._processes.get(part.name):
            return process.poll() is None
        return bool(part.answers and part.answers())

    def _start(self, part: Part) -> None:
        """Starts the part, or waits for another command's server that is starting or stopping."""
        with part.starting(), part.seat.open("w") if part.seat else nullcontext() as seat:
            deadline, tries = time.monotonic() + _LONGEST_START, 0
            while not (part.answers and part.answers()):
                process = self._processes.get(part.name)
                has_ended = process is not None and process.poll() is not None
                if time.monotonic() > deadline or (has_ended and tries == _TRIES):
                    raise ServiceError(f"{part.name} did not start.{_last_words(part.log)}")
                if has_ended:
                    self._kill(part)
                    time.sleep(1.0)  # a killed server is in the way until its command has noticed
                elif not process and (not seat or _take(seat)):
                    self._launch(part, seat)
                    tries += 1
                    if not part.answers:
                        return
                time.sleep(0.05)

    def _launch(self, part: Part, seat: IO[str] | None) -> None:
        options: dict[str, Any] = part.options | ({"pass_fds": [seat.fileno()]} if seat else {})
        with part.log.open("ab") if part.log else nullcontext() as log:
            # In its own session Ctrl-C does not reach it, so the parts can stop in order.
            self._processes[part.name] = subprocess.Popen(
                part.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                preexec_fn=_ending_with_parent(part.stop_signal),
                **options,
            )
        if part.niceness:
            _lower_priority(self._processes[part.name].pid, part.niceness)

    def _stop(self, parts: Sequence[Part]) -> None:
        own = [(p, self._processes[p.name]) for p in parts if p.name in self._processes]
        for part, process in own:
            process.send_signal(part.stop_signal)
        for part, process in own:
            with suppress(subprocess.TimeoutExpired):
                process.wait(part.patience)
            self._kill(part)

    def _kill(self, part: Part) -> None:
        """Kills the process, and any children that it left behind."""
        if process := self._processes.pop(part.name, None):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _take(seat: IO[str]) -> bool:
    try:
        fcntl.flock(seat, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _lower_priority(pid: int, niceness: int) -> None:
    with suppress(OSError):
        os.setpriority(os.PRIO_PROCESS, pid, niceness)
    # Linux may share the processor among sessions first, and each part has its own.
    with suppress(OSError):
        Path(f"/proc/{pid}/autogroup").write_text(str(niceness))


def _ending_with_parent(stop_signal: int) -> Callable[[], object] | None:
    """Makes a child end with the supervisor, even if that is killed."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_SET_PARENT_DEATH_SIGNAL, int(stop_signal))


def _last_words(log: Path | None) -> str:
    if log is None or not log.exists():
        return ""
    lines = log.read_text(errors="replace").splitlines()[-6:]
    return f" The end of {log}:\n" + "\n".join(lines)
