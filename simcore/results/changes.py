"""What a comparison shows: both sides' KPIs, their differences, and the verdicts."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from simcore.atlas.outline import Outline
from simcore.charts.figure import Json
from simcore.charts.labels import LABELS, Label
from simcore.charts.verdicts import Verdict, is_clear, verdict, verdict_map
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import OF_HEADWAYS
from simcore.kpis.estimates import Estimate
from simcore.results.headline import HEADLINE_KPIS, KpiLookup

COMPARED_KPIS = (*HEADLINE_KPIS, "missed")
LINE_KPIS = ("punctuality", "delay_mean", "prdm", "speed_kmh")
MAPPED_KPIS = ("delay_mean", "combined_wait", "missed")

_OF_PLANNED_VISITS = ("missed", "completed")  # all other KPIs know only the visits that were made
_WEIGHTIEST = ("missed", "punctuality", "delay_mean", "combined_wait")


def calibration_of_both(base: str, variant: str) -> str:
    """Both sides' sentences on calibration, or just one if they are the same."""
    return base if base == variant else f"Base: {base} Variant: {variant}"


@dataclass(frozen=True)
class Change:
    kpi: str
    base: Estimate
    variant: Estimate
    difference: Estimate
    verdict: Verdict
    is_exact: bool = False
    unserved: float = 0.0  # the change in missed visits, if it may be all that flatters a side

    @property
    def label(self) -> Label:
        return LABELS[self.kpi]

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
            said += f" over {'fewer' if self.unserved > 0 else 'more'} visits"
        return f"{self.label.title}: {said}, from {base} to {variant} ({amount})."


def _least_in_words(changes: list[Change]) -> str:
    usual = (change.label.least_in_words for change in changes if not change.label.least)
    sizes = list(dict.fromkeys(filter(None, usual)))
    listed = " or ".join(filter(None, [", ".join(sizes[:-1]), *sizes[-1:]]))
    own = [f"{c.label.least_in_words} of {c.label.title.lower()}" for c in changes if c.label.least]
    return listed and f"A change is negligible below {', or below '.join([listed, *own])}."


@dataclass(frozen=True)
class Changes:
    """The differences of runs with no chance in them are `exact`, and need no interval."""

    base: KpiLookup
    variant: KpiLookup
    differences: KpiLookup
    exact: bool = False

    def of(self, kpi: str, line: str = ALL, stop: str = ALL) -> Change | None:
        change = self._alone(kpi, line, stop)
        if not change or kpi in _OF_PLANNED_VISITS or not (unserved := self._unserved(line, stop)):
            return change
        if change.verdict != ("better" if unserved > 0 else "worse"):
            return replace(change, unserved=unserved)
        neutral: Verdict = "higher" if change.difference[0] > 0 else "lower"
        return replace(change, verdict=neutral, unserved=unserved)

    def headline(self, kpis: Iterable[str] = COMPARED_KPIS) -> list[Change]:
        return [change for kpi in kpis if (change := self.of(kpi))]

    def leading(self, kpis: Iterable[str] = COMPARED_KPIS) -> list[Change]:
        """The most important gain and the most important loss, which decide the answer."""
        ranks = {kpi: rank for rank, kpi in enumerate(_WEIGHTIEST)}
        ranked = sorted(self.headline(kpis), key=lambda each: ranks.get(each.kpi, len(ranks)))
        first = (next((c for c in ranked if c.verdict == v), None) for v in ("better", "worse"))
        return [change for change in first if change]

    def reasons(self) -> list[Change]:
        """The changes to list below the answer."""
        return self.leading() or self.headline(["punctuality"])

    def by_line(self) -> dict[str, list[Change | None]]:
        kpis = self.line_kpis()
        return {line: [self.of(kpi, line) for kpi in kpis] for line in self.differences.lines()}

    def line_kpis(self) -> tuple[str, ...]:
        lines = self.differences.lines()
        has_missed = any(self.differences.mean("missed", line) for line in lines)
        return (*LINE_KPIS, "missed") if has_missed else LINE_KPIS

    def by_stop(self, kpi: str) -> dict[str, Estimate]:
        found = self.differences.by_stop(kpi)
        return {stop: (each[0], 0.0) for stop, each in found.items()} if self.exact else found

    def map(self, outline: Outline, kpi: str) -> Json:
        found = {s: c for s in self.differences.by_stop(kpi) if (c := self.of(kpi, stop=s))}
        judged = {stop: (change.difference, change.verdict) for stop, change in found.items()}
        return verdict_map(outline, LABELS[kpi], judged)

    def mapped_kpis(self, kpis: Iterable[str] = MAPPED_KPIS) -> list[str]:
        """The KPIs to offer on the map, starting with the one that best explains the answer."""
        leading = [change.kpi for change in self.leading() if change.kpi in MAPPED_KPIS]
        return list(dict.fromkeys([*leading, MAPPED_KPIS[0], *kpis]))

    def unmatched_lines(self) -> list[str]:
        both = self.differences.lines()
        return [line for line in (*self.base.lines(), *self.variant.lines()) if line not in both]

    def basis(self, kpis: Iterable[str] = COMPARED_KPIS) -> str:
        """A note on how the verdicts were reached."""
        least = _least_in_words(self.headline(kpis))
        if not (unserved := self._unserved(ALL, ALL)):
            return least
        return (
            f"{least} The {'variant' if unserved > 0 else 'base'} misses more visits. The other "
            "figures are only of the visits that are made, so none counts in its favour."
        )

    def overall(self, kpis: Iterable[str] = COMPARED_KPIS) -> str:
        """Whether the variant is better, worse or both, in words. Empty if neither."""
        verdicts = [change.verdict for change in self.leading(kpis)]
        if len(verdicts) == 2:
            return "better in some ways, and worse in others"
        return "".join(verdicts)

    def answer(self, kpis: Iterable[str] = COMPARED_KPIS) -> str:
        if overall := self.overall(kpis):
            return f"The variant is {overall}."
        if any(change.shown_verdict == "negligible" for change in self.headline(kpis)):
            return "There is no clear change that matters to the network as a whole."
        return "There is no clear change."

    def _alone(self, kpi: str, line: str, stop: str) -> Change | None:
        """The change in one KPI, judged without regard to missed visits."""
        sides = (self.base, self.variant, self.differences)
        base, variant, difference = (side.get(kpi, line, stop) for side in sides)
        if not (variant and difference):
            return None
        # An assessment pairs a new run with an older one, whose stored figures may be from before
        # a KPI was added or its headways were redefined. The differences are worked out afresh.
        if not base or (kpi in OF_HEADWAYS and self._has_older_base):
            base = variant[0] - difference[0], None
        firm = (difference[0], 0.0) if self.exact else difference
        return Change(kpi, base, variant, difference, verdict(LABELS[kpi], firm), self.exact)

    @property
    def _has_older_base(self) -> bool:
        return bool(self.differences.get("missed")) and not self.base.get("missed")

    def _unserved(self, line: str, stop: str) -> float:
        """The change in missed visits, unless the side that misses more makes up for it.

        It does so by being on time at more of the planned visits, where a missed one is not.
        """
        missed = self._alone("missed", line, stop)
        if not missed or missed.verdict == "no clear change":
            return 0.0
        before, after = (
            (side.mean("punctuality", line, stop) or 0.0) * (1 - share[0])
            for side, share in ((self.base, missed.base), (self.variant, missed.variant))
        )
        gain = after - before if missed.verdict == "worse" else before - after
        return 0.0 if gain > 0 and LABELS["punctuality"].matters(gain) else missed.difference[0]
