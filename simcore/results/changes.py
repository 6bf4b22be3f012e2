"""What a comparison shows: both sides' KPIs, their differences, and the verdicts."""

from collections.abc import Iterable
from dataclasses import dataclass

from simcore.charts.labels import LABELS, Label
from simcore.charts.verdicts import Verdict, verdict
from simcore.inputs.rules import ALL
from simcore.kpis.estimates import Estimate
from simcore.results.headline import HEADLINE_KPIS, KpiLookup

LINE_KPIS = ("punctuality", "delay_mean", "prdm", "speed_kmh")


def calibration_of_both(base: str, variant: str) -> str:
    """What each side says of its calibration, said once if they agree."""
    return base if base == variant else f"Base: {base} Variant: {variant}"


@dataclass(frozen=True)
class Change:
    kpi: str
    base: Estimate
    variant: Estimate
    difference: Estimate
    verdict: Verdict

    @property
    def label(self) -> Label:
        return LABELS[self.kpi]

    @property
    def shown(self) -> tuple[str, str]:
        return self.label.change(self.difference)

    @property
    def shown_verdict(self) -> str:
        """A few milliseconds can make a change that is clear, and still shows as zero."""
        is_visible = any(digit in self.shown[0] for digit in "123456789")
        return self.verdict if is_visible or self.verdict == "no clear change" else "negligible"

    def __str__(self) -> str:
        base, variant = (self.label.value(side[0]) for side in (self.base, self.variant))
        amount = " ".join(self.shown).strip()
        return f"{self.label.title}: {self.shown_verdict}, from {base} to {variant} ({amount})."


@dataclass(frozen=True)
class Changes:
    """The differences of deterministic runs are `exact`, and so clear without an interval."""

    base: KpiLookup
    variant: KpiLookup
    differences: KpiLookup
    exact: bool = False

    def of(self, kpi: str, line: str = ALL, stop: str = ALL) -> Change | None:
        sides = (self.base, self.variant, self.differences)
        base, variant, difference = (side.get(kpi, line, stop) for side in sides)
        if not (base and variant and difference):
            return None
        return Change(kpi, base, variant, difference, verdict(LABELS[kpi], self._firm(difference)))

    def headline(self, kpis: Iterable[str] = HEADLINE_KPIS) -> list[Change]:
        return [change for kpi in kpis if (change := self.of(kpi))]

    def by_line(self) -> dict[str, list[Change | None]]:
        return {line: [self.of(k, line) for k in LINE_KPIS] for line in self.differences.lines()}

    def by_stop(self, kpi: str) -> dict[str, Estimate]:
        return {stop: self._firm(each) for stop, each in self.differences.by_stop(kpi).items()}

    def unmatched_lines(self) -> list[str]:
        both = self.differences.lines()
        return [line for line in (*self.base.lines(), *self.variant.lines()) if line not in both]

    def overall(self, kpis: Iterable[str] = HEADLINE_KPIS) -> str:
        """Empty if nothing is clearly better or worse."""
        verdicts = {change.verdict for change in self.headline(kpis)} & {"better", "worse"}
        if len(verdicts) == 2:
            return "better in some ways, and worse in others"
        return "".join(verdicts)

    def answer(self, kpis: Iterable[str] = HEADLINE_KPIS) -> str:
        overall = self.overall(kpis)
        return f"The variant is {overall}." if overall else "There is no clear change."

    def _firm(self, difference: Estimate) -> Estimate:
        return (difference[0], 0.0) if self.exact else difference
