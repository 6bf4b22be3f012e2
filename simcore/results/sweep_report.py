"""What a sweep's report and page show: the best value, and a chart and a table for a KPI."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from simcore.charts.figure import Json
from simcore.charts.series import against_base, series
from simcore.results.changes import Change
from simcore.results.trust.verdict import Trust

RANKED_BY = ("delay_mean", "combined_wait", "delay")


@dataclass(frozen=True)
class Best:
    """The best value by one KPI. It `is_ahead` if it leads another by enough to matter."""

    name: str
    change: Change
    is_ahead: bool

    @staticmethod
    def of(values: Sequence[tuple[str, Change]]) -> "Best | None":
        """A value does not win by missing the visits that would count against it."""
        if not values:
            return None
        name, best = min(values, key=lambda value: _rank(value[1]))
        is_ahead = any(
            each.unserved != best.unserved
            or best.label.matters(each.difference[0] - best.difference[0])
            for _, each in values
        )
        return Best(name, best, is_ahead or len(values) == 1)

    @property
    def is_news(self) -> bool:
        """Whether it differs enough from the others or the base to quote its figures."""
        return self.is_ahead or self.change.verdict != "no clear change"

    @property
    def answer(self) -> str:
        label = self.change.label
        is_worse = self.change.verdict == "worse" or self.change.unserved > 0
        if self.is_ahead:
            among = f"{'Lowest' if label.is_neutral else 'Best'} of these: {self.name}."
        else:
            among = f"{label.title} differs too little between these values to matter."
        by = "in stops served" if self.change.unserved > 0 else f"in {label.title.lower()}"
        return f"The base beats them all {by}. {among}" if is_worse else among


class SweepRow(NamedTuple):
    value: float
    name: str
    trust: Trust
    change: Change | None  # against the base
    remark: str  # why it has no change
    link: str = ""


@dataclass(frozen=True)
class SweepTable:
    """One KPI at each value. Unsound values are listed, but neither charted nor ranked."""

    kpi: str
    varied: str  # the title of the chart's axis; empty for variants, which have no values
    rows: Sequence[SweepRow]

    @property
    def is_of_use(self) -> bool:
        """Whether a value has this KPI. Missed visits count only if a value changes them."""
        changes = (row.change for row in self.rows if row.change)
        return any(self.kpi != "missed" or change.difference[0] for change in changes)

    def usable(self) -> list[tuple[str, Change]]:
        return [(row.name, change) for row in self.rows if (change := _usable(row))]

    def best(self) -> Best | None:
        return Best.of(self.usable())

    def chart(self) -> Json | None:
        if not (best := self.best()):
            return None
        if not self.varied:
            judged = {name: (each.difference, each.verdict) for name, each in self.usable()}
            return against_base(best.change.label, judged)
        estimates = [change.variant if (change := _usable(row)) else None for row in self.rows]
        values, base = [row.value for row in self.rows], {"The base": best.change.base}
        return series(self.varied, values, best.change.label, estimates, base)


def _usable(row: SweepRow) -> Change | None:
    return None if row.trust.is_unsound else row.change


def _rank(change: Change) -> tuple[float, float]:
    return change.unserved, change.difference[0] * (-1 if change.label.more_is_better else 1)
