"""Spreads a search's trials over the workers. The search works on them too, so none is awaited."""

import json
import time
from collections.abc import Sequence
from dataclasses import asdict

from django.db import transaction

from railcast.jobs.lifecycle import GoneError
from railcast.jobs.queue import drop, enqueue, release, take, waiting, withdraw
from railcast.jobs.works import Work
from railcast.scenarios.generating import ENGINE, model_of
from railcast.studies.models import OpenTrial, Study
from simcore import Scenario
from simcore.experiments.days import without_disruptions
from simcore.optimising.trials import Scores, Trial, judge

_WORK = "study.trial"
_LOOK_EVERY = 0.05  # s


class SharedJudge:
    """Answers as `judge` does, whichever worker ran what."""

    def __init__(self, study: Study, scenario: Scenario) -> None:
        self._study, self._scenario = study, without_disruptions(scenario)
        self._seconds = 0.0  # that the last trial took here
        forget_trials(study.id)  # of an attempt that was cut off

    def __call__(self, trials: Sequence[Trial]) -> list[Scores]:
        if len(trials) < 2:
            return [self._judge_here(trial) for trial in trials]
        first, *others = trials
        handed = dict(zip(hand_out(self._study, others), others, strict=True))
        try:
            own = self._judge_here(first)
            found = self._take_back(handed)
            return [own, *(found.get(n) or self._collect(n, each) for n, each in handed.items())]
        finally:
            forget_trials(self._study.id)

    def _take_back(self, handed: dict[int, Trial]) -> dict[int, Scores]:
        """Judges those that no worker has begun, from the end of the queue."""
        found, own = {}, waiting().filter(work=_WORK, subject=self._study.id).order_by("turn")
        while task := own.last():
            if take(task):
                drop(task)
                release(task)
                [number] = task.details
                found[number] = self._judge_here(handed[number])
        return found

    def _collect(self, number: int, trial: Trial) -> Scores:
        """A worker gets as long as the trial would take here, since it may be slow or dead."""
        row = OpenTrial.objects.filter(id=number).exclude(scores="")
        deadline = time.monotonic() + self._seconds
        while not (scores := row.values_list("scores", flat=True).first()):
            if time.monotonic() > deadline:
                return self._judge_here(trial)
            time.sleep(_LOOK_EVERY)
        return Scores(**json.loads(scores))

    def _judge_here(self, trial: Trial) -> Scores:
        if not Study.if_active(self._study.id).exists():
            raise GoneError
        started = time.monotonic()
        scores = judge(self._scenario, trial)
        self._seconds = time.monotonic() - started
        return scores


@transaction.atomic
def hand_out(study: Study, trials: Sequence[Trial]) -> list[int]:
    """Queues a task for each, in its author's share of the workers. Returns their numbers."""
    if not Study.if_active(study.id).select_for_update(no_key=True).values("id"):
        raise GoneError
    rows = OpenTrial.objects.bulk_create(
        OpenTrial(study=study, engine=ENGINE, trial=json.dumps(asdict(each))) for each in trials
    )
    enqueue(_WORK, study.id, [[row.id] for row in rows], user=study.author_id)
    return [row.id for row in rows]


def forget_trials(study_id: int) -> None:
    withdraw(_WORK, study_id)
    OpenTrial.objects.filter(study=study_id).delete()


def _do(study_id: int, number: int) -> None:
    """A worker with another engine leaves it to the search, as their figures would not pair."""
    row = OpenTrial.objects.filter(id=number, engine=ENGINE, scores="")
    study, wanted = Study.if_active(study_id).first(), row.first()
    if study and wanted and (scenario := model_of(study.version)[1]):
        scores = judge(without_disruptions(scenario), Trial(**json.loads(wanted.trial)), jobs=1)
        row.update(scores=json.dumps(asdict(scores)))


def _leave_to_the_search(study_id: int, reason: str) -> None:
    """It judges whatever does not come back, and fails by itself if the fault is the trial's."""


TRIAL = Work.for_job(Study, _do, _leave_to_the_search)
