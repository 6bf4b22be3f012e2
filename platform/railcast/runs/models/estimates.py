"""The estimates over a run's replications. They stay when its raw results expire."""

from django.db import models

from railcast.runs.models.run import Run


class KpiRow(models.Model):
    number = models.IntegerField()
    line = models.TextField()
    stop = models.TextField()
    kpi = models.TextField()
    mean = models.FloatField()
    ci_low = models.FloatField(null=True, blank=True)
    ci_high = models.FloatField(null=True, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.kpi} of line {self.line} at stop {self.stop}"


class Kpi(KpiRow):
    """A row of kpis.csv."""

    pk = models.CompositePrimaryKey("run_id", "number")
    run = models.ForeignKey(Run, models.CASCADE, db_index=False)


class RoadTotals(models.Model):
    """Its tables are Parquet, since a large network has hundreds of thousands of rows."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True)
    kpis = models.BinaryField()
    sensor_counts = models.BinaryField()  # empty with no sensors
    gridlocks = models.JSONField()  # as findings
    counts = models.JSONField()

    def __str__(self) -> str:
        return f"{self.run}, its roads"
