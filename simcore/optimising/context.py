"""What all drafts of a search share: the scenario, its limits, and the rules for its blocks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.edits.times import Blocks
from simcore.kpis.schedule import Schedule
from simcore.operations.linking import Rule
from simcore.optimising.changes import Change
from simcore.optimising.fleet import has_blocks
from simcore.optimising.groups import Groups
from simcore.optimising.limits import Limits
from simcore.optimising.sampling import sample_days
from simcore.optimising.trials import edited
from simcore.scenario.fleet import rotation_of
from simcore.scenario.scenario import Scenario

_ON_TIME_STARTS = 85.0  # per cent of the trips, after the time to recover
_MOST_RECOVERY = 50.0  # per cent


@dataclass(frozen=True)
class SearchContext:
    scenario: Scenario
    groups: Groups
    limits: Limits
    seed: int
    jobs: int | None
    has_blocks: bool
    recovery: float  # the per cent of its running time that a trip needs on top of its layover

    @staticmethod
    def of(scenario: Scenario, limits: Limits, seed: int, jobs: int | None) -> "SearchContext":
        schedule = Schedule.of(scenario)
        firsts, lasts = schedule.first_visits, schedule.last_visits
        late = sample_days(scenario, seed, jobs).arrivals[:, lasts] - schedule.arrivals[lasts]
        planned = np.maximum(schedule.arrivals[lasts] - schedule.departures[firsts], 60.0)
        needed = np.ceil(100 * np.percentile(late / planned, _ON_TIME_STARTS))
        recovery, groups = float(np.clip(needed, 0, _MOST_RECOVERY)), Groups(scenario, limits)
        return SearchContext(scenario, groups, limits, seed, jobs, has_blocks(scenario), recovery)

    @property
    def relinks(self) -> bool:
        return self.has_blocks and self.limits.may_relink

    def blocks(self, rule: Rule, recovery: float | None = None) -> Blocks:
        recovery = self.recovery if recovery is None else recovery
        return Blocks(rule=rule, recovery=recovery, keep=tuple(sorted(self.limits.fixed_lines)))

    def blocks_for(self, most: int) -> Blocks | None:
        """The roomiest blocks to start from within so many vehicles. None stands for today's."""
        if not self.has_blocks:
            return self.blocks("anew", 0)
        if not self.relinks or self.vehicles([]) <= most:
            return None
        roomy = (self.blocks("anew", each) for each in (self.recovery, self.recovery // 2))
        return next(
            (b for b in roomy if self.vehicles([Change(b)]) <= most), self.blocks("anew", 0)
        )

    def vehicles(self, changes: Sequence[Change]) -> int:
        trips = edited(self.scenario, [change.edit for change in changes])
        return rotation_of(self.scenario.day, self.scenario.inputs, trips).vehicles
