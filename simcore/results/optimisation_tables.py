"""What a search found, as the figures and rows of its files."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from simcore.charts.labels import LABELS
from simcore.charts.verdicts import verdict
from simcore.clock import format_clock
from simcore.edits.times import Blocks, Retime
from simcore.kpis.estimates import bounded, estimate_of
from simcore.optimising.choosing import Choice
from simcore.optimising.limits import LEVERS, Limits
from simcore.optimising.searching import Outcome
from simcore.optimising.trials import AIM, TRIP_TIME, Scores
from simcore.results.kpi_change import Change
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario

CHANGES = "changes.csv"

_COLUMNS = {
    "rank": pl.Int64,
    **dict.fromkeys(("change", "line", "direction", "period"), pl.String),
    **dict.fromkeys(("minutes", "running_seconds", "gain"), pl.Float64),
    "edit": pl.Int64,
}
_ENDS = ("mean", "ci_low", "ci_high")


def leading_kpis(scores: Scores) -> list[str]:
    """What a planner judges a timetable by, as far as it can be measured."""
    first = "journey_time" if "journey_time" in scores.figures else "combined_wait"
    return [kpi for kpi in (first, "punctuality", TRIP_TIME) if kpi in scores.figures]


@dataclass(frozen=True)
class OptimisationTables:
    scenario: Scenario
    limits: Limits
    outcome: Outcome

    @property
    def replications(self) -> int:
        """Of the check. None were finished if today's timetable locks up."""
        return len(self.outcome.today.figures.get(AIM, ()))

    def changes_blocks(self, choice: Choice) -> bool:
        return any(isinstance(change.edit, Blocks) for change in choice.changes)

    def number_of(self, choice: Choice) -> int:
        return self.outcome.choices.index(choice) + 1

    def folder_of(self, choice: Choice | None) -> str:
        if choice is None or choice is self.outcome.chosen:
            return ""
        return f"choice-{self.number_of(choice)}/"

    def difference(self, choice: Choice, kpi: str) -> Change | None:
        if kpi not in choice.differences:
            return None
        sides = (estimate_of(side.of(kpi)) for side in (self.outcome.today, choice.scores))
        mean, half_width = choice.differences[kpi]
        is_exact = not varies(self.scenario)
        said = verdict(LABELS[kpi], (mean, 0.0 if is_exact else half_width))
        difference = mean, None if is_exact else half_width
        return Change(kpi, next(sides), next(sides), difference, said, is_exact)

    def changes(self, choice: Choice | None) -> pl.DataFrame:
        return pl.DataFrame([*self._changes(choice)] if choice else [], _COLUMNS)

    def summary(self) -> dict[str, Any]:
        outcome, limits, chosen = self.outcome, self.limits, self.outcome.chosen
        return {
            "seed": outcome.check_seed - 1,
            "check_seed": outcome.check_seed,
            "limits": {
                "minutes": limits.minutes,
                "vehicles": limits.most_vehicles,
                "largest_shift": limits.largest_shift,
                "fix_lines": sorted(limits.fixed_lines),
                "fix_connections": [[*each] for each in limits.fixed_connections],
                "whole_minutes": limits.whole_minutes,
                "without": [lever for lever in LEVERS if lever not in limits.levers],
            },
            "tried": outcome.tried,
            "stopped": outcome.was_stopped,
            "ran_out": outcome.ran_out,
            "improved": bool(chosen and chosen.is_better),
            "chosen": self.number_of(chosen) if chosen else None,
            "changes": len(chosen.changes) if chosen else 0,
            "vehicles": {
                "before": outcome.today.vehicles,
                "after": (chosen.scores if chosen else outcome.today).vehicles,
            },
            "choices": [self._choice(each) for each in outcome.choices],
        }

    def _choice(self, choice: Choice) -> dict[str, Any]:
        return {
            "number": self.number_of(choice),
            "folder": self.folder_of(choice),
            "vehicles": choice.scores.vehicles,
            "changes": len(choice.changes),
            "is_better": bool(choice.is_better),
            "gives_blocks": choice.gives_blocks,
            "differences": {
                kpi: dict(zip(_ENDS, bounded(each), strict=True))
                for kpi, each in choice.differences.items()
            },
        }

    def _changes(self, choice: Choice) -> Iterator[dict[str, Any]]:
        places = {id(change): place for place, change in enumerate(choice.changes, 1)}
        for rank, change in enumerate(choice.ranked, 1):
            row: dict[str, Any] = {
                "rank": rank,
                "change": change.in_words(self.scenario),
                "gain": change.gain and round(change.gain, 3),
                "edit": places[id(change)],
            }
            if isinstance(edit := change.edit, Retime):
                row |= {
                    "line": edit.line,
                    "direction": self.scenario.stop_name(edit.towards) if edit.towards else "*",
                    "period": _period(edit),
                    "minutes": edit.minutes,
                    "running_seconds": float(sum(edit.running.values())),
                }
            yield row


def _period(edit: Retime) -> str:
    start, end = ("" if at is None else format_clock(at)[:-3] for at in (edit.start, edit.end))
    if start and end:
        return f"{start}-{end}"
    return f"from {start}" if start else f"until {end}" if end else "*"
