"""A run, and the links that share it."""

import secrets
from functools import cached_property

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils import timezone

from railcast.accounts.models import User
from railcast.jobs.models import Job
from railcast.refusals import RefusedError
from railcast.scenarios.models import Generation, Right, Scenario, Version
from simcore.experiments.options import RunOptions
from simcore.inputs.settings.keys import MeasuredAt
from simcore.kpis.calculator import STOP_KPIS, TRAM_KPIS
from simcore.kpis.events import events_in_words
from simcore.results.footing import Footing
from simcore.results.passenger_wording import DailyDemand
from simcore.results.trust.verdict import Trust


class Judged(models.Model):
    """A result with a stored verdict on its trust. Unfinished and older ones have none."""

    stored_trust = models.JSONField(null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def trust(self) -> Trust:
        return Trust.from_dict(self.stored_trust)


class RunQuerySet(models.QuerySet["Run"]):
    def visible_to(self, user: User) -> "RunQuerySet":
        visible = Scenario.objects.allowing(user, Right.VIEW)
        return self.filter(home__in=visible, version__scenario__in=visible)

    def simulated(self) -> "RunQuerySet":
        return self.filter(days=[])

    def listed(self) -> "RunQuerySet":
        lean = self.defer("losses", "version__findings")
        return lean.select_related("version__scenario", "author").order_by("-id")


class Run(Job, Judged):
    NOUN, FAILURE = "run", "run.failed"

    version = models.ForeignKey(Version, models.CASCADE, related_name="runs")
    # The scenario whose editors may change it. For a comparison's base, that is the variant.
    home = models.ForeignKey(Scenario, models.CASCADE, related_name="runs")
    purpose = models.CharField(max_length=20, blank=True)  # like "comparison"
    # The dates of an observed run, which take the place of replications.
    days = ArrayField(models.TextField(), default=list, blank=True)
    afterwards = models.JSONField(default=list)
    generation = models.ForeignKey(Generation, models.CASCADE, null=True, blank=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True)
    seed = models.BigIntegerField()
    most = models.PositiveIntegerField()  # replications; with no precision, just this many
    precision = models.FloatField(null=True, blank=True)
    is_deterministic = models.BooleanField(default=False)
    is_count_stated = models.BooleanField(default=True)  # else `most` is only the default
    varies = models.BooleanField(default=True)  # as far as is known before it starts

    # Counts of replications: handed to workers, stored, and likely to be needed.
    queued = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    expected = models.PositiveIntegerField()
    has_enough = models.BooleanField(default=False)  # then `done` is final
    precision_reached = models.BooleanField(null=True, blank=True)
    stored_bytes = models.BigIntegerField(default=0)  # of raw results, reserved or stored
    is_expired = models.BooleanField(default=False)

    headline = models.JSONField(default=dict)  # the network's KPIs: a mean and a half-width each
    knock_on = models.JSONField(default=dict)  # the same for the cost of disruptions, if any
    passengers = models.JSONField(default=dict)  # as in summary.json; empty with no demand
    dispatch = models.JSONField(default=dict)  # the settings in use, and the expected `seconds`
    losses = models.JSONField(default=dict)

    objects = RunQuerySet.as_manager()

    def __str__(self) -> str:
        return f"run {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("run:overview", args=[self.id])

    def get_tab_url(self) -> str:
        return self.home.get_absolute_url()

    def require_results(self, *, raw: bool = False) -> None:
        super().require_results()
        if raw and self.is_expired:
            raise RefusedError("This run’s stop visits have expired. Only its KPIs are kept.")

    @property
    def options(self) -> RunOptions:
        """The options as the user asked for them."""
        most = self.most if self.is_count_stated or self.precision else None
        return RunOptions(most, self.precision, self.seed, deterministic=self.is_deterministic)

    @property
    def fitted_options(self) -> RunOptions:
        return self.options.fitted(varies=self.varies)

    @cached_property
    def footing(self) -> Footing | None:
        """The calibration and assumptions behind its results. None for observed days."""
        generation = Generation.objects.filter(run=self).only("facts").first()
        if not generation or self.is_observed:
            return None
        return generation.footing(self.expected, varies=self.varies)

    @property
    def is_observed(self) -> bool:
        return bool(self.days)

    @cached_property
    def kpi_at(self) -> MeasuredAt:
        """The events that its punctuality and delay are measured at."""
        stored = Generation.objects.filter(run=self).values_list("facts__kpi_at", flat=True)
        return stored.first() or "all"

    @property
    def events_in_words(self) -> str:
        return events_in_words(self.kpi_at, self.listed_findings() if self.is_observed else ())

    @property
    def has_roads(self) -> bool:
        """Whether it has results of road traffic."""
        return "flow" in self.headline

    @property
    def demand(self) -> DailyDemand | None:
        return DailyDemand.of(self.passengers, self.done)

    @property
    def kpi_names(self) -> tuple[str, ...]:
        """Those that its trams and passengers can have at a stop."""
        return STOP_KPIS if self.passengers else TRAM_KPIS

    @property
    def shown_kpi_names(self) -> list[str]:
        """Without those that would pass a missing record off as a missing tram."""
        hidden = ("completed", "missed") if self.is_observed else ()
        return [kpi for kpi in self.kpi_names if kpi not in hidden]

    @property
    def sample(self) -> str:
        """The noun for one sample of its means."""
        return "day" if self.is_observed else "replication"

    @property
    def seconds_left(self) -> float | None:
        if not self.started or not self.done:
            return None
        spent = (timezone.now() - self.started).total_seconds()
        return spent / self.done * max(self.expected - self.done, 0)


class ResultLink(models.Model):
    """Whoever has its address may look at the run's dashboards, without an account."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="links")
    secret = models.CharField(max_length=40, unique=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"a link to {self.run}"

    @staticmethod
    def make(run: Run, author: User) -> "ResultLink":
        run.require_results()
        return run.links.create(author=author, secret=secrets.token_urlsafe(24))

    @property
    def url(self) -> str:
        return settings.RAILCAST_URL + reverse("shared:overview", args=[self.secret])
