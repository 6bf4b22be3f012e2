"""What a variant costs beside its gain: the change in the totals of each side's whole service."""

from dataclasses import dataclass

from simcore.findings import in_a_row
from simcore.kpis.efforts import TOTAL_KPIS
from simcore.kpis.estimates import bounded
from simcore.results.changes import Changes
from simcore.results.day_totals import amount_in_words
from simcore.results.kpi_change import Change

_WORDED = ("vehicles", "vehicle_km", "vehicle_hours", "energy_kwh")


@dataclass(frozen=True)
class Price:
    """As text, it is a sentence or two."""

    changes: dict[str, Change]
    note: str  # on the prices of the two sides

    @staticmethod
    def of(changes: Changes) -> "Price | None":
        """None for roads alone, and where a run was stored before it had totals."""
        found = {change.kpi: change for change in changes.headline(TOTAL_KPIS)}
        return Price(found, _note(changes)) if found else None

    def as_dict(self) -> dict[str, object]:
        """For summary.json: the sentence, and each total's difference."""
        ends = ("mean", "ci_low", "ci_high")
        return {"answer": str(self)} | {
            kpi: dict(zip(ends, bounded(each.difference), strict=True))
            for kpi, each in self.changes.items()
        }

    def __str__(self) -> str:
        real = {kpi: each for kpi, each in self.changes.items() if _is_real(each)}
        amounts = [real[kpi] for kpi in _WORDED if kpi in real]
        more = [_amount(each) for each in amounts if each.difference[0] > 0]
        less = [_amount(each) for each in amounts if each.difference[0] < 0]
        deeds = [f"takes an extra {in_a_row(more)}"] * bool(more)
        deeds += [f"saves {in_a_row(less)}"] * bool(less)
        is_one_day = any(each.firm[1] is None for each in real.values())
        when = "In this one replication" if is_one_day else "In all"
        said = "Vehicles, distance, hours and energy do not clearly change."
        if deeds:
            said = f"{when} it {', and '.join(deeds)}."
        if cost := real.get("cost"):
            by = cost.difference[0]
            said += f" It costs {cost.label.number(abs(by))} {'more' if by > 0 else 'less'}."
        return f"{said} {self.note}".strip()


def _amount(change: Change) -> str:
    return amount_in_words(change.kpi, abs(change.difference[0]))


def _is_real(change: Change) -> bool:
    """One replication has no interval to tell, so its sentence says what it is of."""
    if change.firm[1] is None:
        return change.label.matters(change.difference[0])
    return change.verdict != "no clear change"


def _note(changes: Changes) -> str:
    base, variant = (bool(side.get("cost")) for side in (changes.base, changes.variant))
    if base != variant:
        return f"Only the {'base' if base else 'variant'} has prices, so cost is not compared."
    has_others = changes.service and changes.service.has_other_prices
    return "The two have different prices, and that is part of it." if has_others else ""
