"""Flow, occupancy, travel time and delay, for the whole road network and each of its sections."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from simcore.arrays import Floats, Ints
from simcore.inputs.roads.content import Roads
from simcore.inputs.tables.rules import ALL
from simcore.kpis.estimates import Estimates
from simcore.kpis.grouped import ratio
from simcore.model.records import as_array
from simcore.model.road_plan import RoadPlan
from simcore.road.day import RoadOutcome
from simcore.road.gridlock import Gridlock

ROAD_KPIS = ("flow", "occupancy", "travel_time", "delay")

_MOST_GRIDLOCKS = 20  # that are kept


def measure_traffic(plan: RoadPlan, outcome: RoadOutcome) -> Floats:
    """A row for the network and then for each section, and a column for each of `ROAD_KPIS`.

    Times follow from Little's law. The network's are those of a whole journey.
    """
    count, seconds = plan.model.road_count, plan.hours[1] - plan.hours[0]
    sections = as_array(plan.model.sections)[:count]

    def with_total(values: Floats) -> Floats:
        return np.append(values[:count].sum(), values[:count])

    vehicles = np.append(outcome.left, outcome.passed[:count])
    spent = with_total(outcome.vehicle_seconds)
    unhindered = with_total(outcome.passed[:count] * sections["length"] / sections["speed"])
    return np.column_stack(
        [
            vehicles * 3600 / seconds,
            with_total(outcome.load_seconds) / with_total(sections["room"].astype(float)) / seconds,
            ratio(spent, vehicles),
            ratio(spent - unhindered, vehicles),
        ]
    )


@dataclass(frozen=True)
class MeasuredTraffic:
    """All that the totals need of one replication."""

    kpis: Floats
    sensors: Ints
    counts: dict[str, int]
    gridlocks: list[Gridlock]

    @staticmethod
    def of(plan: RoadPlan, outcome: RoadOutcome) -> "MeasuredTraffic":
        kpis = measure_traffic(plan, outcome)
        return MeasuredTraffic(kpis, outcome.sensors, outcome.counts, outcome.gridlocks)


def row_names(roads: Roads) -> list[str]:
    return [ALL, *(section.id for section in roads.sections)]


def traffic_frame(rows: list[str], estimates: Estimates) -> pl.DataFrame:
    """The columns of road_kpis.csv."""
    return estimates.frame({"section": rows}, "kpi", ROAD_KPIS)


class TrafficTally:
    """Running totals, so that memory does not grow with the replications."""

    def __init__(self, roads: Roads, plan: RoadPlan) -> None:
        self.roads, self.plan, self.rows = roads, plan, row_names(roads)
        self.counts: dict[str, int] = {}
        self.gridlocks: list[tuple[int, Gridlock]] = []  # the first few, with their replications
        self.gridlock_count = 0
        self._kpis, self._sensors = Estimates(), Estimates()

    def add(self, replication: int, outcome: RoadOutcome) -> Floats:
        """Returns the replication's KPIs."""
        self.add_measured(replication, traffic := MeasuredTraffic.of(self.plan, outcome))
        return traffic.kpis

    def add_measured(self, replication: int, traffic: MeasuredTraffic) -> None:
        self._kpis.add(traffic.kpis)
        self._sensors.add(traffic.sensors.astype(float))
        self.counts = {name: self.counts.get(name, 0) + n for name, n in traffic.counts.items()}
        self.gridlock_count += len(traffic.gridlocks)
        self.gridlocks += [(replication, each) for each in traffic.gridlocks]
        del self.gridlocks[_MOST_GRIDLOCKS:]

    def kpis(self) -> pl.DataFrame:
        return traffic_frame(self.rows, self._kpis)

    def sensor_counts(self) -> pl.DataFrame:
        """The columns of sensor_counts.csv."""
        sensors, marks = self.roads.sensors, self.plan.marks.tolist()
        names = {"sensor": [s.name for s in sensors], "section": [s.section for s in sensors]}
        frame = self._sensors.frame(names, "from", marks[:-1])
        ends = pl.col("from").replace_strict(marks[:-1], marks[1:]).alias("to")
        return frame.select(*names, "from", ends, "mean", "ci_low", "ci_high")

    def summary(self) -> dict[str, int]:
        """The counts are sums over the replications."""
        sections = len(self.roads.sections)
        return {"sections": sections, **self.counts, "gridlocks": self.gridlock_count}
