"""Times a command on so many cores, and says which targets are met."""

import json
import os
import select
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NoReturn
from unittest.mock import patch

from simcore.cache.folder import engine_folder

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
TOOLS = Path(sys.executable).parent

# Generating is measured afresh. The benchmark of the cache turns it on for itself.
os.environ.setdefault("RAILCAST_STAGE_CACHE", "off")

_BETWEEN_BREAKS = 5.0  # s


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    busy: float  # seconds of processor time
    summary: dict[str, Any] = field(default_factory=dict)  # of a Railcast run

    @property
    def generate(self) -> float:
        return float(self.summary["timing"]["generate_s"])

    @property
    def simulate(self) -> float:
        return float(self.summary["timing"]["simulate_s"])


def measure(
    command: Sequence[str | Path],
    cores: int = 1,
    folder: Path | None = None,
    in_breaks: Callable[[], object] | None = None,
) -> Measured:
    """The command is paused now and then for `in_breaks`, and the pauses do not count."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    with tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""},  # as an installation has it
            stdout=subprocess.DEVNULL,
            stderr=errors,
            process_group=0 if in_breaks else None,  # `sumo` is a script that starts the program
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        paused = _with_breaks(process.pid, in_breaks) if in_breaks else 0.0
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started - paused
        if status:
            errors.seek(0)
            sys.exit(f"{Path(command[0]).name} failed:\n{errors.read().decode()}")
    return Measured(seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def _with_breaks(process: int, other_work: Callable[[], object]) -> float:
    """Returns when the process has ended, with the seconds for which it was paused."""
    paused = 0.0
    with os.fdopen(os.pidfd_open(process)) as ending:
        while not select.select([ending], [], [], _BETWEEN_BREAKS)[0]:
            started = time.perf_counter()
            os.killpg(process, signal.SIGSTOP)
            try:
                other_work()
            finally:
                os.killpg(process, signal.SIGCONT)
            paused += time.perf_counter() - started
    return paused


def railcast(scenario: Path, out: Path, replications: int = 1, cores: int = 1) -> Measured:
    options = ["--out", str(out), "--replications", str(replications), "--jobs", str(cores)]
    whole = measure([sys.executable, "-m", "railcast", "run", scenario, *options], cores)
    summary = json.loads((out / "summary.json").read_text())
    if summary["completed"] != summary["trips"] * replications:
        sys.exit("Railcast left trips unfinished.")
    return replace(whole, summary=summary)


@contextmanager
def empty_cache() -> Iterator[None]:
    """Commands then keep their stages as a user's do, and find only the compiled engine."""
    with tempfile.TemporaryDirectory() as cache:
        if engine := engine_folder():
            Path(cache, engine.name).symlink_to(engine)
        with patch.dict(os.environ, RAILCAST_CACHE=cache, RAILCAST_STAGE_CACHE="on"):
            yield


Targets = dict[str, bool]


def conclude(targets: Targets) -> NoReturn:
    for target, is_met in targets.items():
        print(f"{'met' if is_met else 'MISSED'}: {target}")
    sys.exit(0 if all(targets.values()) else 1)
