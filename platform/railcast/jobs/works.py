"""Maps the stored name of each kind of task to its code. Code may move, but names must stay."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.module_loading import import_string

from railcast.jobs.models import Job

WORKS = {
    "version.check": "railcast.scenarios.generating.CHECK",
    "errand": "railcast.jobs.errands.ERRAND",
    "run.prepare": "railcast.runs.working.PREPARE",
    "run.replicate": "railcast.runs.working.REPLICATE",
    "run.summarise": "railcast.runs.working.SUMMARISE",
    "study": "railcast.studies.task.STUDY",
    "study.trial": "railcast.studies.trials.TRIAL",
    "observed": "railcast.observations.cleaning.CLEAN",
    "cosimulation": "railcast.federations.task.COSIMULATE",
    "comparison.conclude": "railcast.comparisons.concluding.CONCLUDE",
    "outcome.advance": "railcast.schedules.assessing.ADVANCE",
    "outcome.deliver": "railcast.schedules.reporting.DELIVER",
    "outcome.recalibrate": "railcast.recordings.recalibrating.RECALIBRATE",
    "recordings.poll": "railcast.recordings.polling.POLL",
    "recordings.store": "railcast.recordings.storing.STORE",
}
CHECKING = "version.check"
# A user sits and waits for these, so they do not queue behind that user's jobs.
AWAITED = (CHECKING, "errand")
# Polling mostly sleeps and must be punctual, so it has no time limit and takes no slot or turn.
STANDING = "recordings.poll"


@dataclass(frozen=True)
class Work:
    """A kind of task. `do(subject, *details)` may be repeated, so it must be idempotent.

    `give_up(subject, reason)` tells the user of a failure. `about` names the subject in logs, and
    `job` is its model if it is a job. The call is cut off once `is_wanted(subject)` is false.
    """

    do: Callable[..., None]
    give_up: Callable[[int, str], None]
    about: str
    is_wanted: Callable[[int], bool] = lambda _: True
    job: type[Job] | None = None

    @staticmethod
    def for_job(
        job: type[Job], do: Callable[..., None], give_up: Callable[[int, str], None]
    ) -> "Work":
        return Work(do, give_up, job.NOUN, lambda number: job.if_active(number).exists(), job)


def work_named(name: str) -> Work:
    work: Work = import_string(WORKS[name])
    return work
