"""A worker's task: run a federation, and say how far it is.

Its processes end when `run_federation` does, and by themselves if the worker dies. The job then
starts again from the beginning.
"""

import math
import tempfile
import time
from pathlib import Path

from django.conf import settings

from railcast.embedded.fmus import installed_fmus
from railcast.federations.admitting import admit
from railcast.federations.checking import named_model
from railcast.federations.models import Cosimulation
from railcast.federations.storing import store_results
from railcast.jobs.lifecycle import GoneError, in_one_task, note_progress
from railcast.jobs.storable import storable
from simcore import Finding
from simcore.cosim.series import Progress
from simcore.findings import counted
from simcore.studies.federating import options_of, run_federation

_NOTED_EVERY = 0.3  # s


class Watch:
    """Notes the progress, and says whether the federation goes on."""

    def __init__(self, cosimulation_id: int) -> None:
        self._id, self._noted_at = cosimulation_id, 0.0
        minutes = settings.RAILCAST_COSIMULATION_MINUTES or math.inf
        self._deadline = time.monotonic() + 60 * minutes
        self.is_overdue = False

    def __call__(self, progress: Progress) -> bool:
        now = time.monotonic()
        if now - self._noted_at < _NOTED_EVERY:
            return True
        self._noted_at, own = now, Cosimulation.if_active(self._id)
        if own.filter(status=Cosimulation.Status.RUNNING).update(
            share_done=progress.share, at_case=storable(progress.case or ""), at_time=progress.time
        ):
            self.is_overdue = now > self._deadline
            return not self.is_overdue
        if not own.exists():
            raise GoneError
        return False


def _carry_out(cosimulation: Cosimulation) -> None:
    note_progress(Cosimulation, cosimulation.id, share_done=0, at_case="", at_time=None)
    installed = installed_fmus()
    federation = admit(named_model(cosimulation.version), installed)
    options = options_of(federation, cosimulation.replications, cosimulation.seed)
    cases = [federation.plan.cases[place].name for place in cosimulation.chosen]
    fmus = {file.name: installed[file.name].digest for file in federation.fmus.values()}
    watch = Watch(cosimulation.id)
    with tempfile.TemporaryDirectory(prefix="railcast-") as scratch:
        out = Path(scratch, "results")
        result = run_federation(federation, options, out, cases=cases, goes_on=watch)
        store_results(cosimulation, result, out, fmus, [_overdue()] if watch.is_overdue else [])


def _overdue() -> Finding:
    limit = counted(settings.RAILCAST_COSIMULATION_MINUTES, "minute")
    message = (
        f"It was stopped after {limit}, which is this server's limit. Take fewer cases or "
        "replications, or ask an administrator for more."
    )
    return Finding("warning", "federation.time_limit", message)


COSIMULATE = in_one_task(Cosimulation, _carry_out)
