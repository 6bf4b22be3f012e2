"""One process of a federation: a broker, federates, or all of them.

It gets its job in a file, and reports on a pipe. It ends when its supervisor is gone.
"""

import gc
import json
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from simcore.cosim.errors import FederationError
from simcore.cosim.helics_rti import Broker, HelicsRti
from simcore.cosim.jobs import BEAT, Job, Worker
from simcore.cosim.pulse import Pulse
from simcore.cosim.rti import RtiError


class _Process:
    def __init__(self, job: Job, pipe: int) -> None:
        self._job, self._pipe = job, pipe
        self._lock = threading.Lock()
        self._pulses = {worker.name: Pulse() for worker in job.workers}
        self._broker: Broker | None = None

    def run(self) -> NoReturn:
        job = self._job
        threading.Thread(target=self._listen, daemon=True).start()
        if job.broker:
            self._guarded(job.title, self._start_broker)
        threads = [
            threading.Thread(target=self._guarded, args=(each.name, self._work, each), daemon=True)
            for each in job.workers
        ]
        for thread in threads:
            thread.start()
        while any(thread.is_alive() for thread in threads) or not (threads or self._has_ended()):
            self._guarded(job.title, self._beat)
            for thread in [each for each in threads if each.is_alive()][:1]:
                thread.join(BEAT)
        self._report({"done": True})
        os._exit(0)  # an FMU's library may not survive Python's shutdown

    def _start_broker(self) -> None:
        assert self._job.broker
        self._broker = Broker(self._job.broker, self._job.members, self._job.own, self._job.parent)

    def _has_ended(self) -> bool:
        return self._broker is None or self._broker.has_ended(BEAT)

    def _work(self, worker: Worker) -> None:
        pulse = self._pulses[worker.name]

        def connect() -> None:
            pulse.enter(HelicsRti(worker.name, self._job.parent))

        worker.work(pulse, connect)
        pulse.leave()

    def _beat(self) -> None:
        beats = {name: pulse.beat() for name, pulse in self._pulses.items()}
        if self._job.announces:
            self._announce(beats)
        if self._broker and self._job.remotes:
            beats |= self._broker.announcements(self._job.remotes)
        self._report({"beats": beats})

    def _announce(self, beats: dict[str, dict[str, object]]) -> None:
        for name, pulse in self._pulses.items():
            if pulse.rti and pulse.state != "done":
                pulse.rti.announce(beats[name])

    def _guarded(self, name: str, action: Callable[..., None], *arguments: object) -> None:
        try:
            action(*arguments)
            return
        except (FederationError, RtiError) as error:
            failure = {
                "name": name,
                "failure": str(error),
                "is_own": isinstance(error, FederationError),
            }
        except Exception as error:
            traceback.print_exc()
            failure = {"name": name, "failure": repr(error), "is_own": True}
        if self._job.announces and failure["is_own"]:
            self._announce({name: failure})
            time.sleep(3 * BEAT)
        self._report(failure)
        threading.Event().wait()  # for the supervisor, so that nobody else is blamed meanwhile

    def _report(self, report: dict[str, object]) -> None:
        with self._lock:
            os.write(self._pipe, json.dumps(report).encode() + b"\n")

    def _listen(self) -> None:
        os.read(0, 1)  # returns only when the supervisor closes the pipe
        os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    gc.set_threshold(20_000, 10, 10)  # the libraries and the model load a third faster
    _Process(pickle.loads(Path(sys.argv[1]).read_bytes()), int(sys.argv[2])).run()
