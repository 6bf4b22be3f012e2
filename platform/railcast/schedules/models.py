from typing import Any

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from railcast.comparisons.models import Comparison
from railcast.runs.models import Judged, Run
from railcast.scenarios.models import Right, Scenario, Version
from railcast.schedules import timing
from railcast.schedules.outside import validate_address
from railcast.schedules.thresholds import CHECKS, THRESHOLDS, Check, Threshold, validate_thresholds
from simcore.experiments.options import USUAL_REPLICATIONS, RunOptions
from simcore.results.footing import Footing

MOST_DAYS = 60  # to recalibrate on


class Assessment(models.Model):
    """It runs with the rights and the quota of `author`, who is the last to have saved it."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="assessments")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)
    name = models.CharField(max_length=120)
    schedule = models.CharField(max_length=200, validators=[timing.validate_schedule])
    time_zone = models.CharField(max_length=60, validators=[timing.validate_time_zone])
    replications = models.PositiveIntegerField()
    seed = models.BigIntegerField()
    thresholds = models.JSONField(validators=[validate_thresholds])
    timetable_url = models.CharField(max_length=2000, blank=True, validators=[validate_address])
    # On so many of the last days of the scenario's recording. 0 for no recalibration.
    recalibrate_days = models.PositiveSmallIntegerField(
        default=0, validators=[MaxValueValidator(MOST_DAYS)]
    )
    emails = ArrayField(models.EmailField(), size=50, default=list, blank=True)
    webhook = models.CharField(max_length=2000, blank=True, validators=[validate_address])
    is_paused = models.BooleanField(default=False)
    due = models.DateTimeField(blank=True, db_index=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"assessment {self.id}"

    def save(self, *arguments: Any, **options: Any) -> None:
        """Also sets the next due time, which skips any that has passed."""
        self.due = timing.next_time(self.schedule, self.time_zone, timezone.now())
        super().save(*arguments, **options)

    def get_absolute_url(self) -> str:
        return reverse("assessment", args=[self.id])

    @property
    def is_stopped(self) -> bool:
        """Whether its author may no longer run the scenario."""
        return not (self.author.is_active and self.scenario.allows(self.author, Right.EDIT))

    @property
    def when(self) -> str:
        return f"{timing.in_words(self.schedule)}, {self.time_zone} time"

    @property
    def options(self) -> RunOptions:
        """With the usual count, one replication is run for as long as nothing varies."""
        is_usual = self.replications == USUAL_REPLICATIONS
        return RunOptions(None if is_usual else self.replications, seed=self.seed)

    @property
    def listed_thresholds(self) -> list[Threshold]:
        return THRESHOLDS.validate_python(self.thresholds)


class Outcome(Judged):
    """The result of one due assessment. It keeps its figures if its run is deleted."""

    class Status(models.TextChoices):
        RUNNING = "running"
        PASSED = "passed"
        FAILED = "failed"  # a threshold is broken, or the run is unsound
        ERROR = "error", "Not assessed"

    class Recalibration(models.TextChoices):
        WAITING = "waiting"  # for days that are still being read
        RUNNING = "running"
        DONE = "done"
        NO_NEW_DAYS = "no_new_days"
        FAILED = "failed"

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="outcomes")
    due = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING)
    error = models.TextField(blank=True)
    version = models.ForeignKey(Version, models.CASCADE, null=True, blank=True)
    run = models.ForeignKey(Run, models.SET_NULL, null=True, blank=True)
    comparison = models.ForeignKey(Comparison, models.SET_NULL, null=True, blank=True)
    recalibration = models.CharField(max_length=12, choices=Recalibration, blank=True)
    recalibration_note = models.TextField(blank=True)  # what came of it, in words
    study = models.ForeignKey(
        "studies.Study", models.SET_NULL, null=True, blank=True, related_name="+"
    )
    checks = models.JSONField(default=list)
    deliveries = models.JSONField(default=dict)  # by recipient: "" once sent, else why not
    delivery_attempts = models.PositiveSmallIntegerField(default=0)
    deliver_at = models.DateTimeField(null=True, blank=True, db_index=True)

    class Meta:
        ordering = ("-id",)
        constraints = (models.UniqueConstraint(fields=["assessment", "due"], name="one_outcome"),)

    def __str__(self) -> str:
        return f"{self.assessment}, outcome {self.id}"

    @property
    def footing(self) -> Footing | None:
        return self.run.footing if self.run else None

    @property
    def listed_checks(self) -> list[Check]:
        return CHECKS.validate_python(self.checks)

    @property
    def is_recalibrating(self) -> bool:
        return self.recalibration in (self.Recalibration.WAITING, self.Recalibration.RUNNING)

    @property
    def is_recalibrated(self) -> bool:
        return self.recalibration == self.Recalibration.DONE

    @property
    def summary(self) -> str:
        """The verdict, with a remark if a recalibration was asked for and did not happen."""
        is_stale = self.checks and self.recalibration and not self.is_recalibrated
        return self._verdict() + (" (not recalibrated)" if is_stale else "")

    def _verdict(self) -> str:
        if self.trust.is_unsound:
            return f"Failed: unsound, as {self.trust.fault}"
        broken = sum(not check["is_met"] for check in self.checks)
        if self.status == Outcome.Status.FAILED:
            return f"Failed: {broken} of {len(self.checks)} thresholds broken"
        return self.get_status_display()
