"""The result of one case of a federation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from simcore.charts.figure import Json
from simcore.charts.timeline import timeline
from simcore.cosim.records import Records
from simcore.findings import counted
from simcore.results import tables
from simcore.results.changes import Changes
from simcore.results.headline import HEADLINE_KPIS, KpiLookup
from simcore.results.kpi_change import Change

PASS, FAIL, BROKEN, STOPPED = "pass", "fail", "broken", "stopped"
EFFECT_KPIS = (*HEADLINE_KPIS, "completed")
CASE_FILES = ("messages.csv", "states.csv", "stop_visits.csv", "kpis.csv", "differences.csv")


class CaseDetails(NamedTuple):
    """What a report or a page shows of a case beside its summary."""

    number: int  # from 1
    effects: list[Change] | None  # None if it did not run to its end
    timeline: Json  # empty if the first replication sent no message


@dataclass(frozen=True)
class CaseResult:
    """Differences are against the plain run. A broken or stopped case has only records."""

    name: str
    verdict: str
    reasons: list[str]
    records: Records
    expected: list[str]
    changed_at: list[float]  # when it was reconfigured
    visits: pl.DataFrame | None = None
    kpis: pl.DataFrame | None = None
    plain_kpis: pl.DataFrame | None = None
    differences: pl.DataFrame | None = None
    is_exact: bool = False
    is_deadlocked: bool = False
    seconds: float = 0.0

    @property
    def messages(self) -> pl.DataFrame:
        """The rows of messages.csv."""
        return self.records.messages

    @property
    def changes(self) -> Changes | None:
        if self.kpis is None or self.plain_kpis is None or self.differences is None:
            return None
        plain, own, differences = map(KpiLookup, (self.plain_kpis, self.kpis, self.differences))
        return Changes(plain, own, differences, self.is_exact)

    def details(self, number: int) -> CaseDetails:
        changes, first = self.changes, self.messages.filter(replication=1)
        effects = changes.headline(EFFECT_KPIS) if changes else None
        return CaseDetails(number, effects, timeline(first, self.changed_at) if len(first) else {})

    def summary(self) -> dict[str, Any]:
        faults = self.messages["fault"].drop_nulls().value_counts().sort("fault")
        return {
            "name": self.name,
            "verdict": self.verdict,
            "reasons": self.reasons,
            "expected": self.expected,
            "messages": len(self.messages),
            "faults": dict(faults.rows()),
            "seconds": round(self.seconds, 6),
            "latency": self.records.latencies.to_dicts(),
            "estimation_error": self.records.estimates.to_dicts(),
        }

    def files(self) -> dict[str, bytes]:
        frames = (self.messages, self.records.states, self.visits, self.kpis, self.differences)
        return {
            name: tables.figures_csv(frame)
            for name, frame in zip(CASE_FILES, frames, strict=True)
            if frame is not None
        }


def overall(verdicts: Sequence[str]) -> str:
    """Sums up the cases' verdicts, like "2 of 3 cases passed, 1 failed"."""
    words = {FAIL: "failed", BROKEN: "broke off", STOPPED: "stopped"}
    others = [f"{verdicts.count(each)} {word}" for each, word in words.items() if each in verdicts]
    if len(verdicts) == 1:
        return f"The run {words.get(verdicts[0], 'passed').replace('stopped', 'was stopped')}."
    passed = f"{verdicts.count(PASS)} of {counted(len(verdicts), 'case')} passed"
    return f"{', '.join([passed, *others])}."
