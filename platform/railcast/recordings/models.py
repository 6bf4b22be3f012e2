from datetime import datetime
from functools import cached_property
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from railcast.observations.models import ObservedSet
from railcast.scenarios.models import Right, Scenario
from railcast.schedules.timing import validate_time_zone
from simcore.observed.positions.gaps import NO_VEHICLES
from simcore.outside import host_of
from simcore.recording.asking import USUAL_SECONDS
from simcore.recording.gaps import Gap, recorded_share
from simcore.recording.listener import Listener

LONGEST_INTERVAL, MOST_DAYS_KEPT = 120, 366


class Recording(models.Model):
    """It records with the rights and the quota of `author`, who is the last to have saved it."""

    class State(models.TextChoices):
        STARTING = "starting", "Starting…"
        RECORDING = "recording", "Recording."
        FAILING = "failing", "Nothing is being recorded."
        PAUSED = "paused", "Not recording."

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="recording")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)
    address = models.CharField(max_length=2000)  # may hold a key, and is never shown
    seconds = models.PositiveSmallIntegerField(
        default=USUAL_SECONDS,
        validators=[MinValueValidator(1), MaxValueValidator(LONGEST_INTERVAL)],
    )
    days_kept = models.PositiveSmallIntegerField(
        default=28, validators=[MinValueValidator(1), MaxValueValidator(MOST_DAYS_KEPT)]
    )
    time_zone = models.CharField(max_length=60, validators=[validate_time_zone])
    is_paused = models.BooleanField(default=False)
    saved = models.DateTimeField(default=timezone.now)
    stored_listener = models.JSONField(default=dict, blank=True)  # empty before the first poll
    rested_for = models.TextField(blank=True)  # why it has not been polled, for the next gap

    def __str__(self) -> str:
        return f"recording {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("recording", args=[self.scenario_id])

    @property
    def host(self) -> str:
        return host_of(self.address)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def listener(self) -> Listener:
        return Listener.model_validate(self.stored_listener or {"polled": self.saved})

    @cached_property
    def why_it_rests(self) -> str:
        """Why it is not being polled, or "" if it is."""
        if self.is_paused:
            return "The recording is paused."
        if self.scenario.is_archived:
            return "The scenario is archived."
        if not (self.author.is_active and self.scenario.allows(self.author, Right.EDIT)):
            return f"{self.author} may no longer edit the scenario. An editor can save it anew."
        return ""

    @cached_property
    def standing(self) -> tuple["Recording.State", str]:
        """Its state, and the reason for it."""
        listener = self.listener
        if self.why_it_rests:
            return self.State.PAUSED, self.why_it_rests
        listener.polled = max(listener.polled, self.saved)
        if listener.is_overdue(timezone.now(), self.seconds):
            return self.State.FAILING, "No worker polls the feed. Ask an administrator."
        if listener.polled == self.saved:
            return self.State.STARTING, ""
        is_well = listener.trouble in ("", NO_VEHICLES)
        return self.State.RECORDING if is_well else self.State.FAILING, listener.trouble

    @cached_property
    def today(self) -> "RecordedDay | None":
        return self.days.filter(is_closed=False).first()


class RecordedDay(models.Model):
    """Its messages wait in `pieces` until it is closed, and then become observed data.

    A day that is closed early goes on in another row, with the same date.
    """

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="days")
    date = models.DateField()
    began = models.DateTimeField()
    ends = models.DateTimeField()
    messages = models.PositiveIntegerField(default=0)
    damaged = models.PositiveIntegerField(default=0)
    size = models.BigIntegerField(default=0)
    is_full = models.BooleanField(default=False)
    is_closed = models.BooleanField(default=False)
    is_stored = models.BooleanField(default=False)  # or found to hold nothing
    store_at = models.DateTimeField(null=True, blank=True)  # for a second try
    remark = models.TextField(blank=True)  # why it is not stored, or a doubt about its timetable
    observed = models.OneToOneField(ObservedSet, models.SET_NULL, null=True, blank=True)

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.UniqueConstraint(
                fields=["recording"], condition=models.Q(is_closed=False), name="one_open_day"
            ),
        )

    def __str__(self) -> str:
        return str(self.date)

    @property
    def status(self) -> str:
        if not self.is_closed:
            return "recording"
        if not self.messages:
            return "empty"
        if not self.is_stored:
            return "waiting"
        return "stored" if self.observed_id else "deleted"

    @cached_property
    def until(self) -> datetime:
        """The time up to which the day is either recorded or a known gap."""
        polled = max(self.recording.listener.polled, self.began)
        return self.ends if self.is_closed else min(polled, self.ends)

    @cached_property
    def gaps(self) -> list[Gap]:
        rows = self.recording.gaps.filter(start__lt=self.until, end__gt=self.began)
        return [
            Gap(max(row.start, self.began), min(row.end, self.until), row.reason)
            for row in rows.order_by("start")
        ]

    @property
    def recorded_seconds(self) -> float:
        return self.recorded_share * (self.until - self.began).total_seconds()

    @property
    def recorded_share(self) -> float:
        return recorded_share(self.gaps, self.began, self.until) if self.messages else 0.0


class Piece(models.Model):
    """One message of a day that is not stored yet."""

    day = models.ForeignKey(RecordedDay, models.CASCADE, related_name="pieces")
    time = models.DateTimeField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"message of {self.time}"


class RecordedGap(models.Model):
    """It may span several days."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="gaps")
    start = models.DateTimeField()
    end = models.DateTimeField()
    reason = models.TextField()

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"gap from {self.start}"

    @property
    def gap(self) -> Gap:
        return Gap(self.start, self.end, self.reason)
