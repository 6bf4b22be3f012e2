from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils import timezone

from railcast.scenarios.models import Generation, Version
from simcore.experiments.options import RunOptions


class RunQuerySet(models.QuerySet["Run"]):
    def listed(self) -> "RunQuerySet":
        lean = self.defer("losses", "version__findings")
        return lean.select_related("version__scenario", "author").order_by("-id")


class Run(models.Model):
    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    ACTIVE = (Status.QUEUED, Status.RUNNING)

    version = models.ForeignKey(Version, models.CASCADE, related_name="runs")
    generation = models.ForeignKey(Generation, models.CASCADE, null=True, blank=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True)
    seed = models.BigIntegerField()
    most = models.PositiveIntegerField()  # replications; with no precision, just this many
    precision = models.FloatField(null=True, blank=True)

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    error = models.TextField(blank=True)
    created = models.DateTimeField(auto_now_add=True)
    started = models.DateTimeField(null=True, blank=True)
    ended = models.DateTimeField(null=True, blank=True)
    # Counts of replications: handed to workers, stored, and likely to be needed.
    queued = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    expected = models.PositiveIntegerField()
    has_enough = models.BooleanField(default=False)  # then `done` is final
    precision_reached = models.BooleanField(null=True, blank=True)

    headline = models.JSONField(default=dict)  # the network's KPIs: a mean and a half-width each
    losses = models.JSONField(default=dict)

    objects = RunQuerySet.as_manager()

    def __str__(self) -> str:
        return f"run {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("run:overview", args=[self.id])

    @property
    def options(self) -> RunOptions:
        return RunOptions(self.most, self.precision, self.seed)

    @property
    def is_active(self) -> bool:
        return self.status in self.ACTIVE

    @property
    def seconds_left(self) -> float | None:
        if not self.started or not self.done:
            return None
        spent = (timezone.now() - self.started).total_seconds()
        return spent / self.done * max(self.expected - self.done, 0)


class Replication(models.Model):
    """Its key is what keeps a replication from being stored twice."""

    pk = models.CompositePrimaryKey("run_id", "number")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    number = models.IntegerField()
    network_kpis = ArrayField(models.FloatField())  # for the stopping rule
    deadlock = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.run}, replication {self.number}"


class LineVisits(models.Model):
    """One line's stop visits in one replication, as `packing` describes them."""

    pk = models.CompositePrimaryKey("run_id", "replication", "line_number")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    replication = models.IntegerField()
    line_number = models.IntegerField()
    arrivals = models.BinaryField()
    departures = models.BinaryField()
    halts = models.BinaryField()
    hindrances = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.run}, replication {self.replication}, line number {self.line_number}"


class Motion(models.Model):
    """A trip of the first replication. Each entry starts a piece of constant acceleration."""

    pk = models.CompositePrimaryKey("run_id", "trip")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    trip = models.IntegerField()
    starts = models.FloatField()
    ends = models.FloatField()
    times = ArrayField(models.FloatField())
    distances = ArrayField(models.FloatField())
    speeds = ArrayField(models.FloatField())
    accelerations = ArrayField(models.FloatField())

    def __str__(self) -> str:
        return f"{self.run}, trip number {self.trip}"


class Kpi(models.Model):
    """A row of kpis.csv."""

    pk = models.CompositePrimaryKey("run_id", "number")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    number = models.IntegerField()
    line = models.TextField()
    stop = models.TextField()
    kpi = models.TextField()
    mean = models.FloatField()
    ci_low = models.FloatField(null=True, blank=True)
    ci_high = models.FloatField(null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.kpi} of line {self.line} at stop {self.stop}"
