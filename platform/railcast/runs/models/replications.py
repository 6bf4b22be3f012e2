"""What is stored of every replication."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from railcast.runs.models.run import Run


class Replication(models.Model):
    """One finished replication. The primary key keeps it from being stored twice."""

    pk = models.CompositePrimaryKey("run_id", "number")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    number = models.IntegerField()
    network_kpis = ArrayField(models.FloatField())  # for the stopping rule
    road_kpis = ArrayField(models.FloatField(), default=list)  # likewise
    knock_on = ArrayField(models.FloatField(), default=list)
    strain = models.FloatField(default=0)  # see `strain_of`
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
    loads = models.BinaryField(db_default=b"")  # of passengers; empty with no demand
    # Observed days and older runs lack these two.
    efforts = models.BinaryField(db_default=b"")
    hindrance_kwh = models.BinaryField(db_default=b"")

    def __str__(self) -> str:
        return f"{self.run}, replication {self.replication}, line number {self.line_number}"


class PassengerReplication(models.Model):
    """The passengers' journeys in one replication."""

    pk = models.CompositePrimaryKey("run_id", "number")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    number = models.IntegerField()
    travels = models.BinaryField()  # the arrays of `Travels`, as NumPy's .npz
    counts = models.JSONField()

    def __str__(self) -> str:
        return f"{self.run}, the passengers of replication {self.number}"


class RoadReplication(models.Model):
    """The road traffic of one replication."""

    pk = models.CompositePrimaryKey("run_id", "number")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    number = models.IntegerField()
    arrays = models.BinaryField()  # `kpis` and `sensors`, as NumPy's .npz
    counts = models.JSONField()
    gridlocks = models.JSONField()

    def __str__(self) -> str:
        return f"{self.run}, the roads of replication {self.number}"
