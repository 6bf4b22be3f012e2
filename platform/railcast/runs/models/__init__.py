"""The tables of runs and of their results."""

from railcast.runs.models.estimates import Kpi, KpiRow, RoadTotals
from railcast.runs.models.first_replication import DispatchLog, Face, Motion
from railcast.runs.models.replications import (
    LineVisits,
    PassengerReplication,
    Replication,
    RoadReplication,
)
from railcast.runs.models.run import Judged, ResultLink, Run, RunQuerySet

__all__ = [
    "DispatchLog",
    "Face",
    "Judged",
    "Kpi",
    "KpiRow",
    "LineVisits",
    "Motion",
    "PassengerReplication",
    "Replication",
    "ResultLink",
    "RoadReplication",
    "RoadTotals",
    "Run",
    "RunQuerySet",
]
