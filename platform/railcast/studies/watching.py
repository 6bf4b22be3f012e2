"""Links a search to its study's row: the best so far goes out, and a stop or a cancel comes in."""

import time

from railcast.jobs.lifecycle import GoneError
from railcast.studies.models import Study
from simcore.optimising.searching import Progress
from simcore.results.optimisation_wording import best_so_far

_LOOK_EVERY = 0.3  # s


class Watch:
    """`note` and `should_stop` raise `GoneError` once the study is cancelled or deleted."""

    def __init__(self, study: Study) -> None:
        self._row, self._steps = Study.if_active(study.id), study.steps
        self._is_stopping, self._next_look = False, 0.0

    def note(self, progress: Progress) -> None:
        done, best = int(progress.share * self._steps), best_so_far(progress)
        if not self._row.update(steps_done=done, stage=progress.stage, best_so_far=best):
            raise GoneError
        self._next_look = 0.0  # so that no stage begins after a stop

    def finish(self) -> None:
        self._row.update(steps_done=self._steps, stage="", best_so_far="")

    def should_stop(self) -> bool:
        if (now := time.monotonic()) >= self._next_look:
            if not (status := self._row.values_list("status", flat=True).first()):
                raise GoneError
            self._is_stopping, self._next_look = status == Study.Status.STOPPING, now + _LOOK_EVERY
        return self._is_stopping
