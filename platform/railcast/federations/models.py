import math

from django.conf import settings
from django.db import models
from django.urls import reverse

from railcast.jobs.models import Job, JobFile
from railcast.runs.models import Judged
from railcast.scenarios.models import Version
from simcore.cosim.case_names import case_title


class Cosimulation(Job, Judged):
    """One run of some cases of a version's federation."""

    NOUN, FAILURE = "co-simulation", "federation.failed"

    version = models.ForeignKey(Version, models.CASCADE, related_name="cosimulations")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)
    replications = models.PositiveIntegerField()
    seed = models.BigIntegerField()
    chosen = models.JSONField()  # the places of its cases in the federation file

    share_done = models.FloatField(default=0)
    at_case = models.TextField(blank=True)
    at_time = models.FloatField(null=True, blank=True)  # simulated
    answer = models.TextField(blank=True)
    has_passed = models.BooleanField(null=True)
    fmus = models.JSONField(default=dict)  # the SHA-256 of each that ran, by name

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"co-simulation {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("cosimulation", args=[self.id])

    def get_tab_url(self) -> str:
        return reverse("federation", args=[self.version.scenario_id])

    @classmethod
    def most_seconds(cls) -> float:
        """The task's time limit: the co-simulation's own, plus time to store its results."""
        own = 60 * settings.RAILCAST_COSIMULATION_MINUTES or math.inf
        return max(own + settings.RAILCAST_CHECK_SECONDS, super().most_seconds())

    @property
    def at_title(self) -> str:
        return case_title(self.at_case)

    @property
    def downloads(self) -> list[str]:
        return list(self.files.values_list("name", flat=True))

    def listed_cases(self) -> models.QuerySet["JudgedCase"]:
        return self.cases.defer("timeline")


class JudgedCase(models.Model):
    cosimulation = models.ForeignKey(Cosimulation, models.CASCADE, related_name="cases")
    number = models.PositiveSmallIntegerField()  # from 1, among those that were chosen
    summary = models.JSONField()  # as in the command's federation.json
    effects = models.JSONField()  # each a `Change` against the plain run
    timeline = models.JSONField()

    class Meta:
        ordering = ("number",)
        constraints = (models.UniqueConstraint(fields=["cosimulation", "number"], name="one_case"),)

    def __str__(self) -> str:
        return case_title(self.summary["name"])


class CosimulationFile(JobFile):
    """`name` is its path in the folder that `railcast federate` writes."""

    cosimulation = models.ForeignKey(Cosimulation, models.CASCADE, related_name="files")
