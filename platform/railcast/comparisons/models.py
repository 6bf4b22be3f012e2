from functools import cached_property
from typing import ClassVar

from django.conf import settings
from django.db import models
from django.urls import reverse

from railcast.accounts.models import User
from railcast.jobs.models import Status
from railcast.runs.models import KpiRow, Run
from railcast.scenarios.models import Right, Scenario, Version
from simcore.results.changes import Changes
from simcore.results.footing import Footing, calibration_of_both
from simcore.results.headline import KpiLookup
from simcore.results.passenger_changes import PassengerChanges
from simcore.results.road_changes import answer_of_network
from simcore.results.service_changes import ServiceChanges
from simcore.results.trust.verdict import Trust
from simcore.results.variants_report import Variant, Variants


class SweepQuerySet(models.QuerySet["Sweep"]):
    def visible_to(self, user: User) -> "SweepQuerySet":
        return self.filter(
            scenario__in=Scenario.objects.allowing(user, Right.VIEW),
            base__in=Run.objects.visible_to(user),
        )


class Sweep(models.Model):
    """Each value becomes a version of `scenario`, and is compared with the base.

    With `names` it is of several variants instead of one edit. The values number their versions.
    """

    scenario = models.OneToOneField(Scenario, models.CASCADE)
    base = models.ForeignKey(Run, models.CASCADE)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)
    edit = models.JSONField()
    varied = models.CharField(max_length=40)  # a key of `edit`
    values = models.JSONField()
    names = models.JSONField(default=list)
    started = models.PositiveSmallIntegerField(default=0)  # how many of them
    stopped = models.TextField(blank=True)  # why, if it did not get through its values

    objects = SweepQuerySet.as_manager()

    def __str__(self) -> str:
        return f"sweep {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("sweep", args=[self.id])

    @property
    def trust(self) -> Trust:
        """The trust of the base and of the values that have finished."""
        done = self.points.filter(status=Comparison.Status.DONE)
        values = done.values_list("value", "variant__stored_trust")
        judged = {value: Trust.from_dict(stored) for value, stored in values if value is not None}
        if self.names:
            named = {self.names[int(value) - 1]: each for value, each in judged.items()}
            return Trust.of_sweep(self.base.trust, named)
        return Trust.of_sweep(self.base.trust, judged)

    @property
    def variants(self) -> Variants | None:
        """Each of its `names` with its result so far."""
        if not self.names:
            return None
        points = {point.value: point for point in self.points.all().listed()}
        rows = []
        for number, name in enumerate(self.names, 1):
            point = points.get(number)  # one that was not checked yet has a run that failed
            if point and point.variant.version.status != Version.Status.INVALID:
                changes = point.of_network if point.status == Status.DONE else None
                remark = "" if changes else point.error or "Running…"
                link = point.get_absolute_url()
                rows.append(Variant(name, changes, point.variant.trust, remark, link))
            elif number <= self.started:
                link = reverse("version", args=[self.scenario_id, number])
                rows.append(Variant(name, remark="It has errors, and was left out.", link=link))
            else:
                rows.append(Variant(name, remark="It did not run." if self.stopped else "Waiting…"))
        return Variants(rows)

    @cached_property
    def footing(self) -> Footing | None:
        base, values = self.base.footing, (each.variant.footing for each in self.points.all())
        return Footing.of_sweep(base, filter(None, values)) if base else None

    @property
    def is_active(self) -> bool:
        running = self.points.filter(status=Comparison.Status.RUNNING)
        return not self.stopped and (self.started < len(self.values) or running.exists())


class ComparisonQuerySet(models.QuerySet["Comparison"]):
    def visible_to(self, user: User) -> "ComparisonQuerySet":
        visible = Run.objects.visible_to(user)
        return self.filter(base__in=visible, variant__in=visible)

    def listed(self) -> "ComparisonQuerySet":
        lean = self.defer("base__losses", "variant__losses")
        return lean.select_related("base__version__scenario", "variant__version__scenario")


class Comparison(models.Model):
    """Two runs with the same seed and replication count. One in which nothing varies needs one."""

    Status: ClassVar = Status

    base = models.ForeignKey(Run, models.CASCADE, related_name="+")
    variant = models.ForeignKey(Run, models.CASCADE, related_name="+")
    sweep = models.ForeignKey(Sweep, models.CASCADE, null=True, blank=True, related_name="points")
    value = models.FloatField(null=True, blank=True)  # in its sweep
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING)
    error = models.TextField(blank=True)
    answer = models.TextField(blank=True)  # when it ended. `conclusion` goes by today's rules
    headline = models.JSONField(default=dict)  # the network's differences, as in a run
    stored_service = models.JSONField(default=dict)  # empty if an earlier release concluded it
    stored_passengers = models.JSONField(default=dict)  # empty if neither side has demand

    objects = ComparisonQuerySet.as_manager()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"comparison {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("comparison", args=[self.id])

    @property
    def trust(self) -> Trust:
        return Trust.of_comparison(self.base.trust, self.variant.trust)

    @cached_property
    def footing(self) -> Footing | None:
        base, variant = self.base.footing, self.variant.footing
        return Footing.of_comparison(base, variant) if base and variant else None

    @property
    def name(self) -> str:
        """The variant's name, if it is one of several."""
        sweep = self.sweep
        return str(sweep.names[int(self.value or 0) - 1]) if sweep and sweep.names else ""

    @cached_property
    def service(self) -> ServiceChanges | None:
        return ServiceChanges.from_dict(self.stored_service)

    @cached_property
    def passengers(self) -> PassengerChanges | None:
        return PassengerChanges.from_dict(self.stored_passengers)

    @property
    def calibration(self) -> str:
        return calibration_of_both(self.base.version.calibration, self.variant.version.calibration)

    @property
    def is_exact(self) -> bool:
        """Whether chance plays no part on either side, so that differences need no interval."""
        return all(run.is_deterministic or not run.varies for run in (self.base, self.variant))

    @property
    def of_network(self) -> Changes:
        """The network-wide changes of trams and roads, from the stored headlines alone."""
        sides = (self.base.headline, self.variant.headline, self.headline)
        base, variant, differences = map(KpiLookup.of_network, sides)
        return Changes(base, variant, differences, self.is_exact, self.service, self.passengers)

    @property
    def conclusion(self) -> str:
        """The answer, worked out by today's rules so that it agrees with the figures shown."""
        if self.status != self.Status.DONE:
            return ""
        return self.trust.opening(answer_of_network(self.of_network))

    @property
    def trend(self) -> str:
        """The answer, worded for two runs of the same scenario at different times."""
        said = self.conclusion.replace("The variant ", "It ").replace("the variant is", "it is")
        said = said.replace("Only the base has", "Only the last had")
        return said.replace("Only the variant has", "Only this one has")


class Difference(KpiRow):
    """A row of differences.csv."""

    pk = models.CompositePrimaryKey("comparison_id", "number")
    comparison = models.ForeignKey(Comparison, models.CASCADE, db_index=False)


class RoadDifferences(models.Model):
    comparison = models.OneToOneField(Comparison, models.CASCADE, primary_key=True)
    rows = models.BinaryField()  # of road_differences.csv, as Parquet

    def __str__(self) -> str:
        return f"{self.comparison}, its roads"
