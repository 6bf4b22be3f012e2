"""What is stored of the first replication alone."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from railcast.runs.models.run import Run


class Motion(models.Model):
    """A movement of the first replication: a trip, a part of one, or an empty run.

    Each entry of the arrays starts a piece of constant acceleration.
    """

    pk = models.CompositePrimaryKey("run_id", "movement")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    movement = models.IntegerField()
    trip = models.IntegerField()  # that an empty run leads to, or comes from to reach a depot
    route = models.IntegerField()  # the path that it took, among the generation's `routes`
    length = models.FloatField()
    in_service = models.FloatField(null=True, blank=True)  # from when; never on an empty run
    starts = models.FloatField()
    ends = models.FloatField()
    times = ArrayField(models.FloatField())
    distances = ArrayField(models.FloatField())
    speeds = ArrayField(models.FloatField())
    accelerations = ArrayField(models.FloatField())

    def __str__(self) -> str:
        return f"{self.run}, movement {self.movement}"


class Face(models.Model):
    """A signal or a light as seen from one direction, with its aspects in replication 1."""

    pk = models.CompositePrimaryKey("run_id", "number")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    number = models.IntegerField()
    kind = models.TextField()
    point = ArrayField(models.FloatField())
    heading = ArrayField(models.FloatField())
    times = ArrayField(models.FloatField())
    aspects = models.TextField()  # the first letter of the one shown from each time on

    def __str__(self) -> str:
        return f"{self.run}, {self.kind} number {self.number}"


class DispatchLog(models.Model):
    """The first replication's station tracks and decisions."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True)
    occupations = models.JSONField()
    decisions = models.JSONField()

    def __str__(self) -> str:
        return f"{self.run}, its dispatching"
