"""The answer in a sentence or two, and the estimates behind it."""

import math
from collections.abc import Mapping, Sequence

import polars as pl

from simcore.charts.labels import LABELS
from simcore.findings import in_a_row
from simcore.inputs.settings.keys import MeasuredAt
from simcore.inputs.tables.rules import ALL
from simcore.kpis.estimates import Estimate, Estimates, kpi_frame
from simcore.kpis.events import where
from simcore.kpis.losses import LineLoss

HEADLINE_KPIS = (
    "punctuality",
    "delay_mean",
    "delay_p85",
    "prdm",
    "excess_wait",
    "combined_wait",
    "speed_kmh",
)
TABLE_KPIS = (
    "punctuality",
    "early",
    "late",
    "late_starts",
    "delay_mean",
    "delay_p85",
    "prdm",
    "speed_kmh",
)
_OF_ANY_DELAY = ("swdi", "punctuality")
_WORTH_TELLING = 0.01  # of the visits
_LEVEL_LINES_NAMED = 4


class KpiLookup:
    def __init__(self, kpis: pl.DataFrame) -> None:
        self.frame = kpis
        self._kpis = kpis.with_columns(half_width=pl.col("ci_high") - pl.col("mean"))
        self._by_name: dict[str, dict[tuple[str, str], Estimate]] = {}

    @staticmethod
    def of_network(estimates: Mapping[str, Estimate | None]) -> "KpiLookup":
        """A lookup of network-wide estimates only, with no lines or stops."""
        lookup = KpiLookup(kpi_frame([], Estimates()))
        lookup._by_name = {kpi: {} for kpi in LABELS} | {
            kpi: {(ALL, ALL): (each[0], each[1])} for kpi, each in estimates.items() if each
        }
        return lookup

    def get(self, kpi: str, line: str = ALL, stop: str = ALL) -> Estimate | None:
        return self._of(kpi).get((line, stop))

    def mean(self, kpi: str, line: str = ALL, stop: str = ALL) -> float | None:
        return (self.get(kpi, line, stop) or (None, None))[0]

    def shown(self, kpi: str, line: str = ALL, stop: str = ALL) -> tuple[str, str]:
        """The value and its interval, as text."""
        mean, half_width = self.get(kpi, line, stop) or (None, None)
        return LABELS[kpi].value(mean), LABELS[kpi].interval(half_width)

    def by_stop(self, kpi: str) -> dict[str, Estimate]:
        return {
            stop: estimate
            for (line, stop), estimate in self._of(kpi).items()
            if line == ALL and stop != ALL
        }

    def is_served(self, line: str = ALL, stop: str = ALL) -> bool:
        """Whether a visit there has a delay, even if it is at no event of `kpi.at`."""
        return any(self.get(kpi, line, stop) for kpi in _OF_ANY_DELAY)

    def lines(self) -> list[str]:
        rows = dict.fromkeys(row for kpi in _OF_ANY_DELAY for row in self._of(kpi))
        return [line for line, stop in rows if stop == ALL and line != ALL]

    def _of(self, kpi: str) -> dict[tuple[str, str], Estimate]:
        if kpi not in self._by_name:
            own = self._kpis.filter(kpi=kpi)
            places, estimates = own["line", "stop"].rows(), own["mean", "half_width"].rows()
            self._by_name[kpi] = dict(zip(places, estimates, strict=True))
        return self._by_name[kpi]


def on_time(kpis: KpiLookup, at: MeasuredAt = "all") -> str:
    if kpis.mean("punctuality") is not None:
        value, interval = kpis.shown("punctuality")
        rest = " Most of the rest is early." if is_mostly_early(kpis) else ""
        return f"{value} on time{where(at)}{f' ({interval})' if interval else ''}.{rest}"
    if at != "all" and kpis.is_served():
        return f"Punctuality is measured only{where(at)}, so it has no figure here."
    return "No stop visits count: they were missed, or fall in the warm-up."


def is_mostly_early(kpis: KpiLookup, line: str = ALL) -> bool:
    early, late = (kpis.mean(kpi, line) or 0.0 for kpi in ("early", "late"))
    return early > max(late, _WORTH_TELLING)


def worst_loss(losses: Sequence[LineLoss], kpis: KpiLookup) -> LineLoss | None:
    """The greatest loss of the least punctual line. `losses` come greatest first."""

    def rank(loss: LineLoss) -> tuple[float, float]:
        punctuality, delay = (kpis.mean(kpi, loss.line) for kpi in ("punctuality", "delay_mean"))
        return punctuality or 0.0, -(delay or 0.0)

    return min(losses, key=rank, default=None)


def is_least_punctual(line: str, kpis: KpiLookup) -> bool:
    """Whether it has a punctuality, some line has a better one, and none a worse."""
    shares = [mean for mean, _ in _punctualities(kpis).values()]
    return bool(shares) and kpis.mean("punctuality", line) == min(shares) < max(shares)


def level_with(line: str, kpis: KpiLookup) -> str:
    """A sentence on the lines whose punctuality only chance may set apart from this one's."""
    others = _punctualities(kpis)
    own, half_width = others.pop(line, (math.inf, None))
    level = [
        each
        for each, (mean, its_half) in others.items()
        if abs(mean - own) <= math.hypot(half_width or 0.0, its_half or 0.0)
    ]
    if not level:
        return ""
    if len(level) > _LEVEL_LINES_NAMED:
        return f"{len(level)} other lines do no better, within chance."
    if len(level) == 1:
        return f"Line {level[0]} does no better, within chance."
    return f"Lines {in_a_row(level)} do no better, within chance."


def _punctualities(kpis: KpiLookup) -> dict[str, Estimate]:
    return {line: share for line in kpis.lines() if (share := kpis.get("punctuality", line))}
