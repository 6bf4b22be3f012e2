"""What a run's day takes, and where its energy goes, as reports and pages show it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from simcore.charts.labels import LABELS
from simcore.findings import counted, in_a_row
from simcore.kpis.efforts import TOTAL_KPIS
from simcore.kpis.energy import EnergySplit
from simcore.kpis.estimates import Estimate
from simcore.results.headline import KpiLookup

_USES = {"driving": "Driving", "auxiliaries": "Auxiliaries", "recovered": "Recovered by braking"}
_HINDRANCES = {
    "lights": "at traffic lights",
    "junctions": "at junctions and signals",
    "queues": "in queues of trams",
    "traffic": "in road traffic",
}


@dataclass(frozen=True)
class DayTotalsReport:
    kpis: KpiLookup
    energy: EnergySplit
    per_kwh: float | None

    @staticmethod
    def of(
        kpis: KpiLookup, energy: EnergySplit | None, prices: Mapping[str, float]
    ) -> "DayTotalsReport | None":
        return DayTotalsReport(kpis, energy, prices.get("per_kwh")) if energy else None

    @property
    def names(self) -> list[str]:
        return [kpi for kpi in TOTAL_KPIS if self.kpis.get(kpi)]

    def lines(self, names: Iterable[str]) -> list[str]:
        return [line for line in names if self.kpis.get("vehicle_km", line)]

    def sentence(self) -> str:
        kpis = ("vehicles", "vehicle_km", "vehicle_hours", "energy_kwh")
        amounts = [amount_in_words(kpi, self.kpis.mean(kpi) or 0.0) for kpi in kpis]
        cost = f" That costs {self.kpis.shown('cost')[0]}." if self.kpis.get("cost") else ""
        return f"These trips take {in_a_row(amounts)}.{cost}"

    def per_km(self, line: str = "*") -> str:
        """The kWh for each kilometre."""
        kwh, km = (self.kpis.mean(kpi, line) for kpi in ("energy_kwh", "vehicle_km"))
        return f"{kwh / km:.1f}" if kwh is not None and km else "–"

    def uses(self) -> list[tuple[str, Estimate, str, str]]:
        """Each title with its kWh, its share of the energy, and its cost."""
        signs, uses = {"recovered": -1}, self.energy.uses
        return [
            self._row(title, (uses[use][0] * signs.get(use, 1), uses[use][1]))
            for use, title in _USES.items()
        ]

    def hindrances(self) -> list[tuple[str, Estimate, str, str]]:
        held = self.energy.hindrances
        return [
            self._row(f"Held up {where}", held[kind])
            for kind, where in _HINDRANCES.items()
            if kind in held
        ]

    def hindrances_in_words(self) -> str:
        label = LABELS["energy_kwh"]
        held = [
            f"{label.value(kwh)} {_HINDRANCES[kind]}"
            for kind, (kwh, _) in self.energy.hindrances.items()
            if label.matters(kwh)
        ]
        days = ", in the first replication" * self.energy.is_of_first
        return f"Being held up takes {in_a_row(held)}{days}." if held else ""

    def summary(self) -> dict[str, object]:
        """For summary.json, in kWh a day."""
        energy = self.energy
        return {
            **{use: round(mean, 3) for use, (mean, _) in energy.uses.items()},
            "held_up": {kind: round(mean, 3) for kind, (mean, _) in energy.hindrances.items()},
            "held_up_is_of_first_replication": energy.is_of_first,
        }

    def _row(self, title: str, kwh: Estimate) -> tuple[str, Estimate, str, str]:
        total = self.kpis.mean("energy_kwh")
        share = LABELS["late"].value(kwh[0] / total if total else None)
        cost = None if self.per_kwh is None else kwh[0] * self.per_kwh
        return title, kwh, share, LABELS["cost"].value(cost)


def amount_in_words(kpi: str, value: float) -> str:
    """A total that stands in a sentence with no title."""
    if kpi == "vehicles":
        return counted(round(value), "vehicle")
    label = replace(LABELS[kpi], shows_unit=kpi != "vehicle_hours")
    return label.value(value) + " vehicle hours" * (kpi == "vehicle_hours")
