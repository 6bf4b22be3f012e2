from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from railcast.jobs.models import Job
from railcast.runs.models import Run
from railcast.scenarios.models import Content, Version
from simcore.results.trust.verdict import NOT_JUDGED, Trust


class ObservedSet(Job):
    """Stop visits or positions, and what came of the last time that they were read."""

    NOUN, FAILURE = "observed set", "observed.not_read"

    version = models.ForeignKey(Version, models.CASCADE)  # whose stops and trips it is matched to
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)
    name = models.TextField()
    size = models.BigIntegerField()
    content = models.ForeignKey(Content, models.PROTECT)
    # Laid over the scenario's settings observed.columns and observed.time_zone.
    columns = models.JSONField(default=dict)
    time_zone = models.TextField(blank=True)

    reading = models.PositiveIntegerField(default=1)  # its number; an earlier one stores nothing
    asked = models.DateTimeField(auto_now=True)
    header = ArrayField(models.TextField(), default=list)
    excerpt = models.JSONField(default=dict)  # by number: the first rows, and those of findings
    rows = models.PositiveIntegerField(default=0)
    usable_rows = models.PositiveIntegerField(default=0)
    days = models.PositiveIntegerField(default=0)
    run = models.OneToOneField(Run, models.SET_NULL, null=True, blank=True)  # has its KPIs

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("observed", args=[self.id])

    @property
    def has_a_timetable(self) -> bool:
        """Whether it has been read, and some of its trips matched its version's timetable."""
        return bool(self.run_id if self.status == self.Status.DONE else self.days)

    @property
    def is_of_positions(self) -> bool:
        """Whether it holds positions or trip updates, which always leave such a finding."""
        return any(finding["code"].startswith("positions.") for finding in self.findings)

    @property
    def trust(self) -> Trust:
        return self.run.trust if self.run else NOT_JUDGED
