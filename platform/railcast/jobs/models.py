"""A job is what a user starts and follows. A task is one call that a worker makes for it."""

import math
from typing import ClassVar, Self

from django.conf import settings
from django.db import models
from django.db.models.functions import MD5, Now

from railcast.refusals import RefusedError
from simcore.findings import Finding


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    STOPPING = "stopping"  # its worker is to store what there is so far
    DONE = "done"  # it has results, whatever they say
    FAILED = "failed"
    CANCELLED = "cancelled"


class Job(models.Model):
    """The base of all jobs. Each subclass must add an `author` and a `version`."""

    Status: ClassVar = Status
    ACTIVE: ClassVar = (Status.QUEUED, Status.RUNNING, Status.STOPPING)

    NOUN: ClassVar[str]  # what users call it
    FAILURE: ClassVar[str]  # the code of the finding that says why it failed

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    findings = models.JSONField(default=list)
    created = models.DateTimeField(auto_now_add=True)
    started = models.DateTimeField(null=True, blank=True)
    ended = models.DateTimeField(null=True, blank=True)
    worked_seconds = models.FloatField(default=0)  # by all its tasks that have ended

    class Meta:
        abstract = True

    @classmethod
    def if_active(cls, number: int) -> models.QuerySet[Self]:
        return cls._default_manager.filter(pk=number, status__in=cls.ACTIVE)

    @classmethod
    def most_seconds(cls) -> float:
        return settings.RAILCAST_JOB_SECONDS or math.inf

    @property
    def noun(self) -> str:
        return self.NOUN

    @property
    def is_active(self) -> bool:
        return self.status in self.ACTIVE

    @property
    def error(self) -> str:
        """Why it failed."""
        errors = (each for each in self.listed_findings() if each.severity == "error")
        return "\n".join(map(str, errors)) if self.status == Status.FAILED else ""

    def listed_findings(self) -> list[Finding]:
        return [Finding(**finding) for finding in self.findings]

    def require_results(self) -> None:
        if self.status != Status.DONE:
            raise RefusedError(f"This {self.noun} has no results: its status is “{self.status}”.")


class JobFile(models.Model):
    """A file of a job's results. It counts towards the quota of the job's author."""

    name = models.TextField()
    size = models.BigIntegerField()
    content = models.ForeignKey("scenarios.Content", models.PROTECT)

    class Meta:
        abstract = True
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name


class Task(models.Model):
    """A call that is still to be made. The row goes once the call has returned."""

    work = models.CharField(max_length=200)  # a name in `works`
    subject = models.BigIntegerField()
    details = models.JSONField(default=list)
    user = models.BigIntegerField(null=True, blank=True)  # whose share of the workers it takes
    turn = models.BigIntegerField(db_index=True)
    after = models.BigIntegerField(null=True, blank=True)  # the id of a task that must end first
    attempts = models.PositiveSmallIntegerField(default=0)
    since = models.DateTimeField(db_default=Now())  # when it was queued, or last taken

    def __str__(self) -> str:
        return f"{self.work}{(self.subject, *self.details)}"


class Errand(models.Model):
    """A file that a worker makes while a request waits. Equal requests share one row."""

    version = models.ForeignKey("scenarios.Version", models.CASCADE, related_name="+")
    kind = models.CharField(max_length=40)
    argument = models.TextField(blank=True)
    ended = models.DateTimeField(null=True, blank=True)
    result = models.BinaryField(default=b"")
    refusal = models.TextField(blank=True)

    class Meta:
        constraints = (
            # By a digest, since an index takes no long text.
            models.UniqueConstraint("version", "kind", MD5("argument"), name="one_errand"),
        )

    def __str__(self) -> str:
        return f"errand {self.id}"
