"""What pages need to know of a version's model: its facts, maps and trips."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from railcast.scenarios.models.version import Version
from simcore.results.footing import Footing


class Generation(models.Model):
    """What one engine made of a version. Runs keep theirs, so an upgrade leaves results whole.

    The JSON fields hold the classes of `simcore.atlas`, and are empty where errors kept them so.
    """

    version = models.ForeignKey(Version, models.CASCADE, related_name="generations")
    engine = models.CharField(max_length=60)
    facts = models.JSONField()
    survey = models.JSONField()
    junctions = models.JSONField()
    routes = models.JSONField()
    outline = models.JSONField()
    streets = models.JSONField(default=dict)
    intervals = models.JSONField(default=dict)  # those of `simcore.model.intervals`
    kpi_settings = models.JSONField()
    choices = models.JSONField(default=dict)
    thumbnail = models.TextField(blank=True)
    backdrop = models.TextField(blank=True, db_default="")  # as `simcore.atlas.backdrop` writes it

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["version", "engine"], name="one_generation"),
        )

    def __str__(self) -> str:
        return f"{self.version}, by {self.engine}"

    def footing(self, replications: int, *, varies: bool) -> Footing:
        facts = self.facts
        calibration = facts.get("calibration", "") if facts.get("trips") else ""
        return Footing(
            replications,
            varies,
            is_calibrated=bool(facts.get("calibrated")),
            calibration=calibration,
            is_typical=bool(facts.get("typical")),
            hold_ups=facts.get("hold_ups", ""),
            has_saved_assumptions=bool(facts.get("saved_assumptions")),
            has_assumed_demand=facts.get("passengers", {}).get("demand") == "assumed",
        )


class Trip(models.Model):
    """A planned trip. Results list a line's visits in a row, and this trip's start at `place`."""

    pk = models.CompositePrimaryKey("generation_id", "number")
    generation = models.ForeignKey(Generation, models.CASCADE, db_index=False)
    number = models.IntegerField()
    name = models.TextField()
    line = models.TextField()
    line_number = models.IntegerField()
    place = models.IntegerField()
    weight = models.FloatField()
    stops = ArrayField(models.TextField())
    arrivals = ArrayField(models.FloatField())
    departures = ArrayField(models.FloatField())
    metres = ArrayField(models.FloatField())
    timing_points = ArrayField(models.BooleanField(), default=list)  # by stop; empty in older rows

    def __str__(self) -> str:
        return self.name
