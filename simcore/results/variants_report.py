"""What the report and the page of several variants show: which is best, and by what."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from simcore.findings import closed
from simcore.kpis.like_for_like import OF_TRIPS
from simcore.kpis.passenger_hours import HOURS, OF_ALL_JOURNEYS, STRANDED
from simcore.results.changes import COMPARED_KPIS, OF_PASSENGERS, Changes
from simcore.results.price import Price
from simcore.results.road_changes import answer_of_network
from simcore.results.roads import SHOWN_ROAD_KPIS
from simcore.results.sweep_report import RANKED_BY, Best, SweepRow, SweepTable, level_with
from simcore.results.trust.verdict import NOT_JUDGED, Trust

_LONGEST_NAME = 60
_COLUMNS = (
    *OF_ALL_JOURNEYS,
    "punctuality",
    "delay_mean",
    "combined_wait",
    *OF_TRIPS,
    "missed",
    "delay",
)


class Variant(NamedTuple):
    """`changes` are the network's, of trams and roads. One that has none has a `remark`."""

    name: str
    changes: Changes | None = None
    trust: Trust = NOT_JUDGED  # of its own run
    remark: str = ""
    link: str = ""

    @property
    def answer(self) -> str:
        return self.trust.opening(answer_of_network(self.changes)) if self.changes else self.remark

    @property
    def price(self) -> Price | None:
        return Price.of(self.changes) if self.changes else None

    def row(self, number: int, kpi: str) -> SweepRow:
        change = self.changes.fair(kpi) if self.changes else None
        return SweepRow(number, self.name, self.trust, change, self.remark, self.link, self.price)


class _Lead(NamedTuple):
    """The best by one KPI, and the others that only chance or a trifle may set apart from it."""

    best: Best
    level: list[str]

    @property
    def names(self) -> list[str]:
        return [self.best.name, *self.level]

    @property
    def is_gain(self) -> bool:
        return self.best.change.verdict == "better"

    @property
    def is_by_hours(self) -> bool:
        return self.best.change.kpi == HOURS

    @property
    def title(self) -> str:
        return self.best.change.label.title.lower()


@dataclass(frozen=True)
class Variants:
    """Each is judged by its difference from the base, in what the two of them run."""

    rows: Sequence[Variant]

    def table(self, kpi: str) -> SweepTable:
        return SweepTable(kpi, "", [each.row(n, kpi) for n, each in enumerate(self.rows, 1)])

    @cached_property
    def kpis(self) -> list[str]:
        """Those that any variant has, starting with the one that the answer goes by."""
        first = [lead.best.change.kpi for lead in self._leads[:1]]
        every = dict.fromkeys([*first, *_COLUMNS, *OF_PASSENGERS, *COMPARED_KPIS, *SHOWN_ROAD_KPIS])
        return [kpi for kpi in every if self.table(kpi).is_of_use]

    @property
    def columns(self) -> list[str]:
        return [kpi for kpi in _COLUMNS if kpi in self.kpis]

    @property
    def has_other_services(self) -> bool:
        return any(each.changes and each.changes.deeds() for each in self.rows)

    @property
    def has_passengers(self) -> bool:
        return self.table(HOURS).is_of_use

    @property
    def answer(self) -> str:
        if not self._leads:
            return "No variant has a result to go by."
        said = self._answer_by(self._leads[0])
        sides = (each.changes.passengers for each in self.rows if each.changes)
        is_assumed = self.has_passengers and any(each and each.is_assumed for each in sides)
        return said + " The demand is assumed." * is_assumed

    def _answer_by(self, lead: _Lead) -> str:
        if not lead.is_gain:
            ranked = [each.title for each in ([lead] if lead.is_by_hours else self._leads)]
            by = " or ".join(filter(None, [", ".join(ranked[:-1]), ranked[-1]]))
            return f"No variant is clearly better than the base in {by}."
        if lead.level:
            return f"Best by {lead.title}, with no clear lead: {self._named(lead)}."
        return f"Best by {lead.title}: {self._named(lead)}."

    def reasons(self) -> list[str]:
        """The best one's gain and its price, and those that are best by other KPIs."""
        gains = [lead for lead in self._leads if lead.is_gain]
        if not (gains and gains[0] is self._leads[0]):
            return [f"Best by {lead.title}: {self._named(lead)}." for lead in gains]
        best = gains[0].best
        changes = next(each.changes for each in self.rows if each.name == best.name)
        assert changes is not None
        losses = changes.headline([STRANDED]) + changes.leading((*COMPARED_KPIS, *SHOWN_ROAD_KPIS))
        said = [str(best.change), *(str(each) for each in losses if each.verdict == "worse")]
        if deeds := changes.deeds():
            said.append(f"It {closed(deeds)}")
        if price := Price.of(changes):
            said.append(str(price))
        if gains[0].level:
            said = [f"{self._short(best.name)}. {' '.join(said)}"]
        others = (lead for lead in gains[1:] if best.name not in lead.names)
        return said + [f"Best by {lead.title}: {self._named(lead)}." for lead in others]

    def _named(self, lead: _Lead) -> str:
        return "; ".join(map(self._short, lead.names))

    def _short(self, name: str) -> str:
        """A long name is cut, and gets its number in the table."""
        if len(name) <= _LONGEST_NAME:
            return name
        number = [each.name for each in self.rows].index(name) + 1
        return f"variant {number}, “{textwrap.shorten(name, _LONGEST_NAME - 15, placeholder='…')}”"

    @cached_property
    def _leads(self) -> list[_Lead]:
        """Passenger hours come first, and then gains on the base.

        Retimed trips show theirs in trip time, not in delay.
        """
        is_design = self.table("changed_trip_time").is_of_use
        kpis = (*OF_TRIPS, *RANKED_BY) if is_design else (*RANKED_BY, "trip_time")
        leads = [lead for kpi in (*OF_ALL_JOURNEYS, *kpis) if (lead := self._lead(kpi))]
        # Each variant changes other trips, so their time ranks only if that of all trips cannot.
        has_gain = any(lead.is_gain and lead.best.change.kpi == "trip_time" for lead in leads)
        kept = (e for e in leads if e.best.change.kpi != "changed_trip_time" or not has_gain)
        return sorted(kept, key=lambda lead: (not lead.is_by_hours, not lead.is_gain))

    def _lead(self, kpi: str) -> _Lead | None:
        usable = self.table(kpi).usable()
        if not (
            best := Best.of([each for each in usable if each[1].verdict == "better"] or usable)
        ):
            return None
        return _Lead(best, level_with(best.name, usable))


def told_apart(names: Sequence[str]) -> list[str]:
    """Namesakes get their place in the list."""
    return [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]
