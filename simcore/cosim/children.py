"""A process of a federation, as its supervisor holds it."""

import json
import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from simcore.cosim.jobs import Job
from simcore.findings import quoted


class Child:
    """A child process in a process group of its own, so that all an FMU starts ends with it."""

    def __init__(self, job: Job, files: Path) -> None:
        self.job, self._log = job, files.with_suffix(".log")
        files.write_bytes(pickle.dumps(job))
        self.pipe, reporting = os.pipe()
        os.set_blocking(self.pipe, False)
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "simcore.cosim.process", files, str(reporting)],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                pass_fds=[reporting],
                start_new_session=True,
                bufsize=0,
            )
        os.close(reporting)
        self.started = time.monotonic()
        self.heard_at: float | None = None
        self.is_done, self._rest = False, b""

    def reports(self) -> list[dict[str, Any]]:
        with suppress(BlockingIOError):
            while chunk := os.read(self.pipe, 1 << 16):
                self._rest, self.heard_at = self._rest + chunk, time.monotonic()
        *lines, self._rest = self._rest.split(b"\n")
        reports = [json.loads(line) for line in lines]
        self.is_done |= any("done" in report for report in reports)
        return reports

    def death(self) -> str | None:
        """How it ended, if it has. It is left unreaped, so that its id stays its own."""
        ended = os.waitid(os.P_PID, self._process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        if ended is None:
            return None
        if ended.si_code == os.CLD_EXITED:
            return f"exit status {ended.si_status}"
        return f"signal {signal.Signals(ended.si_status).name}"

    def last_words(self) -> str:
        with self._log.open("rb") as log:
            log.seek(max(self._log.stat().st_size - 2000, 0))
            lines = log.read().decode(errors="replace").strip().splitlines()
        return f" It last wrote {quoted(lines[-1])}." if lines else ""

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.communicate()
        os.close(self.pipe)
