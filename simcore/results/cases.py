"""What came of one case of a federation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from simcore.cosim.records import Records
from simcore.findings import counted
from simcore.results import tables
from simcore.results.changes import Changes
from simcore.results.headline import HEADLINE_KPIS, KpiLookup

PASS, FAIL, BROKEN, STOPPED = "pass", "fail", "broken", "stopped"
EFFECT_KPIS = (*HEADLINE_KPIS, "completed")
CASE_FILES = ("messages.csv", "states.csv", "stop_visits.csv", "kpis.csv", "differences.csv")


@dataclass(frozen=True)
class CaseResult:
    """One that broke or was stopped has only its records. Differences are to the plain run."""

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
    """The answer in a sentence."""
    words = {FAIL: "failed", BROKEN: "broke off", STOPPED: "stopped"}
    others = [f"{verdicts.count(each)} {word}" for each, word in words.items() if each in verdicts]
    if len(verdicts) == 1:
        return f"The run {words.get(verdicts[0], 'passed').replace('stopped', 'was stopped')}."
    passed = f"{verdicts.count(PASS)} of {counted(len(verdicts), 'case')} passed"
    return f"{', '.join([passed, *others])}."
