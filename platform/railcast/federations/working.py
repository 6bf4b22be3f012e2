"""A worker's job: run a federation, and say how far it is.

Its processes end when `run_federation` does, and by themselves if the worker dies. The job then
starts again from the beginning.
"""

import logging
import math
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

from django.conf import settings

from railcast.embedded.fmus import installed_fmus
from railcast.federations.admitting import admit
from railcast.federations.checking import named_model
from railcast.federations.lifecycle import cancel_cosimulation, if_active
from railcast.federations.models import Cosimulation
from railcast.federations.storing import storable, store_results
from railcast.jobs.queue import Work
from railcast.refusals import RefusedError
from simcore import Finding, RailcastError, ScenarioError
from simcore.cosim.series import Progress
from simcore.findings import counted
from simcore.results.federating import options_of, run_federation

logger = logging.getLogger(__name__)

_NOTED_EVERY = 0.3  # s


class _GoneError(Exception):
    """It was cancelled or deleted, so nobody waits for its results."""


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
        self._noted_at, own = now, if_active(self._id)
        if own.filter(status=Cosimulation.Status.RUNNING).update(
            share_done=progress.share, at_case=storable(progress.case or ""), at_time=progress.time
        ):
            self.is_overdue = now > self._deadline
            return not self.is_overdue
        if not own.exists():
            raise _GoneError
        return False


def _work(cosimulation_id: int) -> None:
    waiting = if_active(cosimulation_id).exclude(status=Cosimulation.Status.STOPPING)
    if not waiting.update(
        status=Cosimulation.Status.RUNNING, share_done=0, at_case="", at_time=None
    ):
        cancel_cosimulation(cosimulation_id)  # what a stop would have kept died with its worker
        return
    try:
        if found := if_active(cosimulation_id).select_related("version__scenario").first():
            _carry_out(found)
    except _GoneError:
        logger.info("co-simulation %s: cancelled", cosimulation_id)
    except ScenarioError as error:
        _fail(cosimulation_id, error.findings)
    except (RailcastError, RefusedError) as error:
        _give_up(cosimulation_id, str(error))


def _carry_out(cosimulation: Cosimulation) -> None:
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
    logger.info("%s: done", cosimulation)


def _overdue() -> Finding:
    limit = counted(settings.RAILCAST_COSIMULATION_MINUTES, "minute")
    message = (
        f"It was stopped after {limit}, which is this server's limit. Take fewer cases or "
        "replications, or ask an administrator for more."
    )
    return Finding("warning", "federation.time_limit", message)


def _fail(cosimulation_id: int, findings: Iterable[Finding]) -> None:
    listed = storable([finding.as_dict() for finding in findings])
    if_active(cosimulation_id).update(status=Cosimulation.Status.FAILED, findings=listed)


def _give_up(cosimulation_id: int, reason: str) -> None:
    _fail(cosimulation_id, [Finding("error", "federation.failed", reason)])


COSIMULATE = Work(_work, _give_up, "co-simulation")
