"""The road traffic's results, as the report, the pages and the command show them."""

import heapq
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import polars as pl

from simcore.atlas.outline import Outline
from simcore.atlas.streets import Streets
from simcore.charts.figure import Json
from simcore.charts.labels import LABELS
from simcore.charts.road_map import road_map
from simcore.clock import format_clock
from simcore.experiments.gridlock import explain_gridlocks
from simcore.findings import Finding, counted
from simcore.inputs.drawing import Point
from simcore.inputs.tables.rules import ALL
from simcore.kpis.estimates import Estimate
from simcore.kpis.traffic import ROAD_KPIS, TrafficTally
from simcore.names import searchable
from simcore.results.headline import KpiLookup

SHOWN_ROAD_KPIS = ("delay", "travel_time", "flow", "occupancy")

_SECTIONS_LISTED, _BLOCKED_LISTED, _MOST_LISTED = 15, 5, 50
_WORTH_NAMING = 0.5  # s of delay
_OVERLOADED = 0.02  # the share of vehicles turned away that belongs in the answer
_BLOCKED = 0.5  # the occupancy from which a section that nothing leaves is not just unused


def road_lookup(frame: pl.DataFrame) -> KpiLookup:
    """A lookup for road_kpis.csv or road_differences.csv, with sections in place of stops."""
    return KpiLookup(frame.rename({"section": "stop"}).with_columns(line=pl.lit(ALL)))


def journey_in_words(headline: Mapping[str, Estimate | None]) -> str:
    if not (headline["travel_time"] and headline["delay"]):
        return "No vehicle ends its journey by road in the measured hours."
    time, delay = (_with_interval(kpi, headline[kpi]) for kpi in ("travel_time", "delay"))
    return f"A journey by road takes {time}, of which {delay} is delay."


class SectionRow(NamedTuple):
    section: str
    title: str
    point: Point
    lost: str  # by all its vehicles, in the measured hours


class SensorRow(NamedTuple):
    name: str
    section: str
    title: str
    vehicles: float
    busiest: str  # interval
    most: Estimate  # vehicles in it


@dataclass(frozen=True)
class RoadResults:
    streets: Streets
    frame: pl.DataFrame  # road_kpis.csv
    sensor_counts: pl.DataFrame | None
    gridlocks: Sequence[Finding]
    counts: Mapping[str, int]  # `road` of summary.json
    replications: int

    @staticmethod
    def of(streets: Streets, tally: TrafficTally, replications: int) -> "RoadResults":
        sensors = tally.sensor_counts() if tally.roads.sensors else None
        gridlocks = explain_gridlocks(tally.roads, tally.gridlocks)
        return RoadResults(streets, tally.kpis(), sensors, gridlocks, tally.summary(), replications)

    @cached_property
    def kpis(self) -> KpiLookup:
        return road_lookup(self.frame)

    @property
    def headline(self) -> dict[str, Estimate | None]:
        network = road_lookup(self.frame.filter(section=ALL))
        return {kpi: network.get(kpi) for kpi in ROAD_KPIS}

    def answer(self) -> str:
        return journey_in_words(self.headline)

    def trouble(self) -> str:
        where = f"Most time is lost in {self.worst[0].title}." if self.worst else ""
        if self.gridlocks:
            where = f"The traffic locks up in {counted(len(self.gridlocks), 'place')}."
        return f"{where} {self.overload()}".strip()

    def overload(self) -> str:
        """A warning if so many vehicles could not enter that the figures look too good, or ""."""
        away = self.counts["turned_away"]
        share = away / max(away + self.counts["entered"], 1)
        if share < _OVERLOADED:
            return ""
        return f"{share:.0%} of the vehicles find no room to enter, and count in no figure."

    def hours(self) -> str:
        start, end = (format_clock(each)[:-3] for each in self.streets.hours)
        return f"from {start} to {end}"

    def basis(self) -> str:
        words = f"{counted(len(self.streets.ids), 'road section')}, measured {self.hours()}."
        if away := round(self.counts["turned_away"] / self.replications):
            refused = f"{counted(away, 'vehicle')} found no room to enter"
            words += f" In a whole replication, warm-up included, {refused}."
        return words

    @cached_property
    def worst(self) -> list[SectionRow]:
        delays = self.kpis.by_stop("delay")
        delayed = (section for section, (delay, _) in delays.items() if delay >= _WORTH_NAMING)
        return self._ranked([*list(self._blocked)[:_BLOCKED_LISTED], *delayed], _SECTIONS_LISTED)

    def named(self, words: str) -> list[SectionRow]:
        """The sections with this id, or with these words in their title."""
        plain, titles = searchable(words), zip(self.streets.ids, self.streets.titles, strict=True)
        found = (key for key, title in titles if key == words or plain in searchable(title))
        return self._ranked(found, _MOST_LISTED)

    @cached_property
    def sensors(self) -> list[SensorRow]:
        """The busiest sensors, each with its busiest interval."""
        if self.sensor_counts is None:
            return []
        peaks = self.sensor_counts.group_by("sensor", "section", maintain_order=True).agg(
            pl.col("mean").sum().alias("vehicles"),
            pl.col("from", "to", "mean", "ci_high").get(pl.col("mean").arg_max()),
        )
        busiest = peaks.sort("vehicles", descending=True, maintain_order=True).head(_MOST_LISTED)
        return [
            SensorRow(
                *(name, section, self.streets.title(section), vehicles),
                f"{format_clock(start)[:-3]}–{format_clock(end)[:-3]}",
                (most, None if high is None else high - most),
            )
            for name, section, vehicles, start, end, most, high in busiest.rows()
        ]

    def map(self, kpi: str, outline: Outline) -> Json:
        flows = self.kpis.by_stop("flow")
        used = {key: each for key, each in self.kpis.by_stop(kpi).items() if flows[key][0] > 0}
        return road_map(self.streets, outline, LABELS[kpi], used, self._blocked, self.gridlocks)

    @cached_property
    def _blocked(self) -> dict[str, None]:
        """The sections that are full and that nothing leaves, as an ordered set."""
        flows, loads = self.kpis.by_stop("flow"), self.kpis.by_stop("occupancy")
        return {
            key: None for key, (flow, _) in flows.items() if not flow and loads[key][0] >= _BLOCKED
        }

    def _ranked(self, sections: Iterable[str], count: int) -> list[SectionRow]:
        """The `count` worst sections: blocked ones first, then by the time all vehicles lose."""
        streets, hours = self.streets, (self.streets.hours[1] - self.streets.hours[0]) / 3600

        def lost(section: str) -> float:
            delay, flow = (self.kpis.mean(kpi, stop=section) or 0.0 for kpi in ("delay", "flow"))
            return max(delay, 0.0) * flow * hours / 3600

        def row(section: str) -> SectionRow:
            words = "Blocked" if section in self._blocked else f"{lost(section):,.1f}\u00a0h"
            return SectionRow(section, streets.title(section), streets.middle(section), words)

        worst = heapq.nlargest(
            count, sections, key=lambda each: (each in self._blocked, lost(each))
        )
        return [row(section) for section in worst]


def _with_interval(kpi: str, estimate: Estimate | None) -> str:
    mean, half_width = estimate or (None, None)
    interval = LABELS[kpi].interval(half_width)
    return LABELS[kpi].value(mean) + (f" ({interval})" if interval else "")
