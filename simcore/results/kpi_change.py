"""The change in one KPI between a base and a variant, with its verdict and its wording."""

from dataclasses import dataclass, replace

from simcore.charts.labels import LABELS, Label
from simcore.charts.verdicts import Verdict, is_clear
from simcore.kpis.estimates import Estimate
from simcore.kpis.passenger_hours import HOURS, STRANDING_HOURS


@dataclass(frozen=True)
class Change:
    kpi: str
    base: Estimate
    variant: Estimate
    difference: Estimate
    verdict: Verdict
    is_exact: bool = False
    unserved: float = 0.0  # the change in missed visits, if it may be all that flatters a side
    is_unlike: bool = False  # its two figures are of different calls or ways
    is_of_shared: bool = False  # it is only of the calls that both sides make
    stranded: float = 0.0  # for a figure of passengers: any clear change in the number stranded
    least: float | None = None  # the least change that matters, if not the KPI's usual one

    @property
    def label(self) -> Label:
        return replace(LABELS[self.kpi], least=self.least) if self.least else LABELS[self.kpi]

    @property
    def rank(self) -> tuple[float, float]:
        """The lowest is the best. None wins by missing visits, or by stranding passengers."""
        cost = self.difference[0] * (-1 if self.label.more_is_better else 1)
        if self.kpi == HOURS:
            return 0.0, cost + STRANDING_HOURS * self.stranded
        return self.unserved, cost

    @property
    def shown(self) -> tuple[str, str]:
        return self.label.change(self.difference)

    @property
    def shown_verdict(self) -> str:
        """The verdict, or "negligible" for a real change too small to matter. Not for CSV."""
        mean = self.difference[0]
        is_real = self.verdict != "no clear change" or is_clear(self.firm)
        return "negligible" if is_real and not self.label.matters(mean) else self.verdict

    @property
    def firm(self) -> Estimate:
        return (self.difference[0], 0.0) if self.is_exact else self.difference

    def __str__(self) -> str:
        base, variant = (self.label.value(side[0]) for side in (self.base, self.variant))
        amount = " ".join(self.shown).strip()
        said = self.shown_verdict
        if self.unserved and said in ("higher", "lower"):
            counted = "passengers" if self.stranded else "visits"
            said += f" over {'fewer' if self.unserved > 0 else 'more'} {counted}"
        elif self.is_unlike and said in ("higher", "lower"):
            said += " over another service"
        title = self.label.title + ", where both run" * self.is_of_shared
        return f"{title}: {said}, from {base} to {variant} ({amount})."

    def as_row(self) -> tuple[str, ...]:
        """Its title, both values, the difference, its interval and the verdict, for storing."""
        values = (self.label.estimate(side) for side in (self.base, self.variant))
        return self.label.title, *values, *self.shown, self.shown_verdict

    def neutral(self) -> "Change":
        """The same change, as neither better nor worse."""
        if self.verdict not in ("better", "worse"):
            return self
        return replace(self, verdict="higher" if self.difference[0] > 0 else "lower")
