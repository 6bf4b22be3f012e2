"""A run's passengers in a few sentences."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from simcore.charts.labels import LABELS, people
from simcore.findings import counted
from simcore.kpis.ridership import Riders
from simcore.results.headline import KpiLookup

DEMAND_SOURCES = {
    "journeys": "from a table of journeys",
    "counts": "fitted to counts at the stops",
    "assumed": "assumed from one number",
}
PASSENGER_TILES = (
    *("journey_time", "passenger_wait", "passenger_delay"),
    *("load", "crowding", "denied", "missed_transfers"),
)


@dataclass(frozen=True)
class DailyDemand:
    """The whole run's journeys, as means over its replications."""

    source: str
    journeys: float
    stranded: float

    @staticmethod
    def of(summary: Mapping[str, Any] | None, replications: int) -> "DailyDemand | None":
        """`summary` is `passengers` of summary.json, which a run with no demand lacks."""
        if not summary:
            return None
        counts = (summary[name] / replications for name in ("started", "stranded"))
        return DailyDemand(summary["demand"], *counts)

    @property
    def is_assumed(self) -> bool:
        return self.source == "assumed"

    @property
    def origin(self) -> str:
        return DEMAND_SOURCES[self.source]

    def answer(self, kpis: KpiLookup, part: float | None = None) -> str:
        """Under a filter, `part` is the number of journeys that the KPIs are of."""
        noun = "assumed journey" if self.is_assumed else "journey"
        journeys = counted(round(self.journeys if part is None else part), noun)
        if kpis.mean("journey_time") is None:
            if part is None:
                return f"Of {journeys} a day, none that counts reaches its end by tram."
            return "No journey first boards here."
        where = "a day" if part is None else f"first board{'s' * (round(part) == 1)} here"
        return f"{journeys} {where}, of {_shown(kpis, 'journey_time')} on average."

    def times(self, kpis: KpiLookup) -> str:
        if kpis.mean("journey_time") is None:
            return ""
        wait, delay = (_shown(kpis, kpi) for kpi in ("passenger_wait", "passenger_delay"))
        return f"The mean wait is {wait}, and the mean delay {delay}."

    def left_behind(self, kpis: KpiLookup, worst: str = "") -> str:
        if not (share := kpis.mean("denied")):
            return "Nobody is left behind."
        where = f", worst at {worst}" if worst else ""
        return f"Full trams refuse {share_in_words(share)} of boardings{where}."

    def strandings(self, worst: str = "") -> str:
        if not self.stranded:
            return "Nobody is stranded."
        where = f", most often on their way from {worst}" if worst else ""
        count = people((self.stranded, None))[0]
        share = share_in_words(self.stranded / self.journeys)
        verb = "is" if count == "1" else "are"
        return f"{count} a day ({share}) {verb} stranded{where}, and count in no mean."

    def walkers(self, riders: Riders) -> str:
        """For the riders of the whole run. After a warm-up, their number is not known."""
        count = round(self.journeys - self.stranded - riders.at("journeys")[0])
        if not (count and riders.scope.counted.all()):
            return ""
        return f"The means leave out {counted(count, 'journey')} made only on foot."

    def in_words(self, kpis: KpiLookup) -> str:
        """All of it, for the whole run."""
        parts = self.answer(kpis), self.times(kpis), self.left_behind(kpis), self.strandings()
        return " ".join(filter(None, parts))


def _shown(kpis: KpiLookup, kpi: str) -> str:
    value, interval = kpis.shown(kpi)
    return f"{value} ({interval})" if interval else value


def share_in_words(share: float) -> str:
    least = LABELS["denied"].resolution
    return LABELS["denied"].value(share) if share >= least else f"under {least:.1%}"
