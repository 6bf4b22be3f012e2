"""What a comparison shows of the roads."""

import heapq
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from simcore.atlas.outline import Outline
from simcore.charts.figure import Json
from simcore.charts.labels import LABELS
from simcore.charts.road_map import road_verdict_map
from simcore.charts.verdicts import verdict
from simcore.findings import Finding, closed
from simcore.results.changes import Changes
from simcore.results.kpi_change import Change
from simcore.results.passenger_answer import passenger_answer
from simcore.results.roads import SHOWN_ROAD_KPIS, RoadResults, road_lookup

_SECTIONS_LISTED = 15


@dataclass(frozen=True)
class RoadChanges:
    base: RoadResults
    variant: RoadResults
    differences: pl.DataFrame  # road_differences.csv
    exact: bool = False

    @cached_property
    def changes(self) -> Changes:
        return Changes(self.base.kpis, self.variant.kpis, road_lookup(self.differences), self.exact)

    def headline(self) -> list[Change]:
        return self.changes.headline(SHOWN_ROAD_KPIS)

    def reasons(self) -> list[Change]:
        """The changes that the answer rests on, or else that of the delay."""
        return self.changes.leading(SHOWN_ROAD_KPIS) or self.changes.headline(["delay"])

    def basis(self) -> str:
        return self.changes.basis(SHOWN_ROAD_KPIS)

    def gridlocks(self) -> list[tuple[str, Finding]]:
        sides = {"base": self.base, "variant": self.variant}
        return [(name, each) for name, side in sides.items() for each in side.gridlocks]

    def caveats(self) -> list[str]:
        """Why the two sides' figures may not be of the same traffic."""
        sides = {"base": self.base, "variant": self.variant}
        found = [f"In the {name}, {s.overload()}" for name, s in sides.items() if s.overload()]
        if self.base.streets.hours != self.variant.streets.hours:
            found.append(
                f"The base's roads are measured {self.base.hours()}, and the variant's "
                f"{self.variant.hours()}. For the same hours, set road.from and road.to."
            )
        return found

    def by_section(self) -> list[tuple[str, list[Change | None]]]:
        """The sections where a clear change in delay affects the most vehicles."""
        flows = self.variant.kpis.by_stop("flow")
        weights = {
            section: abs(delay[0]) * flows[section][0]
            for section, delay in self.changes.by_stop("delay").items()
            if verdict(LABELS["delay"], delay) != "no clear change"
        }
        return [
            (
                self.variant.streets.title(section),
                [self.changes.of(kpi, stop=section) for kpi in SHOWN_ROAD_KPIS],
            )
            for section in heapq.nlargest(_SECTIONS_LISTED, weights, key=weights.__getitem__)
        ]

    def map(self, kpi: str, outline: Outline) -> Json:
        return road_verdict_map(
            self.variant.streets, outline, LABELS[kpi], self.changes.by_stop(kpi)
        )


def answer_of(trams: Changes, roads: Changes | None) -> str:
    """The comparison's answer, with separate verdicts for passengers, trams and road traffic."""
    if trams.travelling:
        for_roads = roads.overall(SHOWN_ROAD_KPIS) if roads else ""
        return passenger_answer(trams) + (for_roads and f" For road traffic, it is {for_roads}.")
    caveat = f" {trams.passengers.caveat()}" if trams.passengers else ""
    return _answer_of_vehicles(trams, roads) + caveat


def _answer_of_vehicles(trams: Changes, roads: Changes | None) -> str:
    if not roads:
        return trams.answer() if trams.headline() else "The two have no figure in common."
    deeds = trams.deeds() if trams.headline() else ""
    return _answer_with_roads(trams, roads) + (deeds and f" The variant {closed(deeds)}")


def answer_of_network(changes: Changes) -> str:
    """The answer from changes that hold the network's figures of both trams and roads."""
    return answer_of(changes, changes if changes.headline(SHOWN_ROAD_KPIS) else None)


def _answer_with_roads(trams: Changes, roads: Changes) -> str:
    for_trams, for_roads = trams.overall(), roads.overall(SHOWN_ROAD_KPIS)
    if not trams.headline() or not (for_trams or for_roads):
        return replace(roads, service=None).answer(SHOWN_ROAD_KPIS)
    if for_trams == for_roads and for_trams in ("better", "worse"):
        return f"The variant is {for_trams} for trams and for road traffic."
    words = [each or "not clearly different" for each in (for_trams, for_roads)]
    return f"For trams, the variant is {words[0]}. For road traffic, it is {words[1]}."
