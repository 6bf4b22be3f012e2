"""What a sweep's report and page show: the best value, and a chart and a table for a KPI."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from simcore.charts.figure import Json
from simcore.charts.series import against_base, series
from simcore.edits.departures import Frequency
from simcore.kpis.efforts import TOTAL_KPIS
from simcore.kpis.passenger_hours import HOURS, OF_ALL_JOURNEYS, STRANDED
from simcore.results.kpi_change import Change
from simcore.results.price import Price
from simcore.results.trust.verdict import Trust

RANKED_BY = ("delay_mean", "combined_wait", "delay")


def ranked_by(edit: object) -> tuple[str, ...]:
    """The KPIs of a sweep of this edit. A frequency is chosen for the wait."""
    first = ("combined_wait",) * isinstance(edit, Frequency)
    return tuple(dict.fromkeys((*first, *RANKED_BY)))


def level_with(name: str, values: Sequence[tuple[str, Change]]) -> list[str]:
    """The other values that only chance or a trifle may set apart from the named one.

    Common random numbers make two closer than their intervals say, so this is cautious.
    """
    best = dict(values)[name]

    def is_level(other: Change) -> bool:
        gap = other.rank[1] - best.rank[1]
        chance = math.hypot(*(each.firm[1] or 0.0 for each in (best, other)))
        is_fair = other.rank[0] <= best.rank[0]
        return is_fair and (abs(gap) <= chance or not best.label.matters(gap))

    return [each for each, change in values if each != name and is_level(change)]


@dataclass(frozen=True)
class Best:
    """The best value by one KPI. It `is_ahead` if it leads another by enough to matter."""

    name: str
    change: Change
    is_ahead: bool
    level: Sequence[str] = field(default=(), kw_only=True)  # those that it does not clearly lead

    @staticmethod
    def of(values: Sequence[tuple[str, Change]]) -> "Best | None":
        """A value does not win by missing the visits or the passengers that count against it."""
        if not values:
            return None
        name, best = min(values, key=lambda value: value[1].rank)
        if best.verdict == "no clear change":  # a smaller gain that is sure goes before it
            gain = "lower" if best.label.is_neutral else "better"
            sure = (v for v in values if v[1].verdict == gain and v[1].rank[0] <= best.rank[0])
            name, best = min(sure, key=lambda value: value[1].rank, default=(name, best))
        is_ahead = any(
            each.rank[0] != best.rank[0] or best.label.matters(each.rank[1] - best.rank[1])
            for _, each in values
        )
        return Best(name, best, is_ahead or len(values) == 1, level=level_with(name, values))

    @property
    def is_news(self) -> bool:
        """Whether it differs enough from the others or the base to quote its figures."""
        return self.is_ahead or self.change.verdict != "no clear change"

    @property
    def is_unproven(self) -> bool:
        """Whether it leads the other values, but not clearly the base."""
        return self.is_ahead and self.change.verdict == "no clear change"

    @property
    def answer(self) -> str:
        change, label = self.change, self.change.label
        is_stranding = change.kpi == HOURS and change.stranded > 0 and change.rank[1] > 0
        is_worse = change.verdict == "worse" or change.unserved > 0 or is_stranding
        by = label.title.lower()
        if change.unserved > 0 or (is_stranding and change.verdict != "worse"):
            by = "passengers carried" if change.stranded else "stops served"
        beaten = f"The base beats them all in {by}."
        if self.is_unproven:
            way = "lower" if label.is_neutral else "better"
            return beaten if is_worse else f"None of these is clearly {way} than the base in {by}."
        return f"{beaten} {self._among()}" if is_worse else self._among()

    def _among(self) -> str:
        label = self.change.label
        if not self.is_ahead:
            return f"{label.title} differs too little between these values to matter."
        best = f"{'Lowest' if label.is_neutral else 'Best'} of these"
        if not self.level:
            return f"{best}: {self.name}."
        others = self.level[0] if len(self.level) == 1 else f"and {len(self.level)} other values"
        return f"{best}, with no clear lead: {self.name}; {others}."

    def reasons(self) -> list[str]:
        """Its figures if they are news, and how many more passengers it strands."""
        more = self.change.stranded
        strands = [f"It strands {more:,.0f} more passengers a day."] if more > 0 else []
        said = str(self.change)
        if self.is_unproven:
            said = f"The nearest is: {self.name}. {said}"
        elif self.is_ahead and self.level:
            said = f"{self.name}. {said}"
        return [said, *strands] if self.is_news else strands


@dataclass(frozen=True)
class MostDemand(Best):
    """Demand is nobody's choice, so its sweep names the most that the trams cope with."""

    is_each_usable: bool

    @property
    def is_unproven(self) -> bool:
        return False

    @property
    def answer(self) -> str:
        if self.is_each_usable:
            return f"The trams keep running at all of these, up to {self.name}."
        return f"The most of these at which the trams keep running: {self.name}."


class SweepRow(NamedTuple):
    value: float
    name: str
    trust: Trust
    change: Change | None  # against the base
    remark: str  # why it has no change
    link: str = ""
    price: Price | None = None  # of the whole network


@dataclass(frozen=True)
class SweepTable:
    """One KPI at each value. Unsound values are listed, but neither charted nor ranked."""

    kpi: str
    varied: str  # the title of the chart's axis; empty for variants, which have no values
    rows: Sequence[SweepRow]
    is_of_demand: bool = False

    @property
    def is_of_use(self) -> bool:
        """Whether a value has this KPI. Those missed or stranded count only if they change."""
        changes = (row.change for row in self.rows if row.change)
        return any(
            self.kpi not in ("missed", STRANDED) or change.difference[0] for change in changes
        )

    @property
    def has_own_bases(self) -> bool:
        """Whether each row is measured in what it shares with the base, whose figure so varies."""
        return not self.varied or self.kpi in OF_ALL_JOURNEYS

    @property
    def has_other_bases(self) -> bool:
        """Whether the rows show different figures for the base."""
        changes = (row.change for row in self.rows if row.change)
        return self.has_own_bases and len({c.label.value(c.base[0]) for c in changes}) > 1

    @property
    def price_kpis(self) -> list[str]:
        prices = [row.price for row in self.rows if row.price]
        return [kpi for kpi in TOTAL_KPIS if any(kpi in each.changes for each in prices)]

    def price_of(self, name: str) -> str:
        return next((str(row.price) for row in self.rows if row.name == name and row.price), "")

    def usable(self) -> list[tuple[str, Change]]:
        return [(row.name, change) for row in self.rows if (change := _usable(row))]

    def best(self) -> Best | None:
        if not self.is_of_demand:
            return Best.of(self.usable())
        for row in sorted(self.rows, key=lambda row: -row.value):
            if change := _usable(row):
                return MostDemand(
                    row.name, change, is_ahead=True, is_each_usable=all(map(_usable, self.rows))
                )
        return None

    def chart(self) -> Json | None:
        if not (best := self.best()):
            return None
        if not self.varied:
            judged = {name: (each.difference, each.verdict) for name, each in self.usable()}
            return against_base(best.change.label, judged)
        label, values = best.change.label, [row.value for row in self.rows]
        changes = list(map(_usable, self.rows))
        if self.has_own_bases:
            label = replace(label, title=f"{label.title}, against the base")
            differences = [each.difference if each else None for each in changes]
            return series(self.varied, values, label, differences, {"The base": (0.0, None)})
        estimates = [each.variant if each else None for each in changes]
        return series(self.varied, values, label, estimates, {"The base": best.change.base})


def _usable(row: SweepRow) -> Change | None:
    return None if row.trust.is_unsound else row.change
