"""Searches for better timetables. A cheap model proposes, and the simulator judges."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.edits.times import Blocks
from simcore.experiments.days import without_disruptions
from simcore.experiments.needs import require_trams
from simcore.kpis.schedule import Schedule
from simcore.optimising.changes import Change
from simcore.optimising.choosing import Candidate, Choice, best_of, checked, front_of
from simcore.optimising.drafting import Drafter, Gains, Setting
from simcore.optimising.fleet import has_blocks
from simcore.optimising.groups import Groups
from simcore.optimising.limits import Limits, check_against, too_few_vehicles
from simcore.optimising.running_times import proposals
from simcore.optimising.sampling import sample_days
from simcore.optimising.trials import Judge, Scores, Trial, edited, judging_here
from simcore.scenario.chance import varies
from simcore.scenario.fleet import rotation_of
from simcore.scenario.scenario import Scenario

USUAL_CHECKS = 20  # replications of each timetable

_VISITS_JUDGED, _FEWEST_DAYS, _MOST_DAYS = 600_000, 6, 40
_SWEEPS, _FRUITLESS = 100, 4  # the latter are drafts in a row, after which it ends early
_ON_TIME_STARTS = 85.0  # per cent of the trips, after the time to recover
_LEAST_GAIN = 4.0  # s at each of a group's calls, for new running times
_CHECKED = 7  # timetables, with those of the caller's comparison


class Progress(NamedTuple):
    """`best` is none while nothing beats today's timetable. It is not checked yet."""

    share: float
    stage: str
    today: Scores
    best: Candidate | None
    tried: int


@dataclass(frozen=True)
class Outcome:
    """`choices` go by their vehicles. `chosen` is the best, if it is clearly better."""

    today: Scores  # in the check
    choices: list[Choice]
    chosen: Choice | None
    check_seed: int
    tried: int
    was_stopped: bool


def search(
    scenario: Scenario,
    limits: Limits,
    *,
    seed: int = 1,
    jobs: int | None = None,
    checks: int | None = None,
    judge: Judge | None = None,
    progress: Callable[[Progress], object] = lambda progress: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Outcome:
    """The search meets only `seed`, and the check only the next one. Disruptions are left out.

    `judge` must answer as `trials.judge` does for `without_disruptions(scenario)`. Once
    `should_stop` says so, the best so far is checked. Raises `OptionError` if limits clash.
    """
    require_trams(scenario, "optimising")
    check_against(limits, scenario)
    scenario = without_disruptions(scenario)
    judge, has_chance = judge or judging_here(scenario, jobs), varies(scenario)
    checks = checks or (USUAL_CHECKS if has_chance else 1)
    own = _Search(scenario, limits, seed, jobs, checks, judge, progress, should_stop)
    own.run()
    own.tell("Checking on fresh random numbers")
    front, best = own.front(), own.best()
    today, *scores = judge(
        [_trial(changes, seed + 1, checks) for changes in ([], *(c.changes for c in front))]
    )
    choices = [
        checked(each, own, today, had_blocks=has_blocks(scenario))
        for each, own in zip(front, scores, strict=True)
    ]
    chosen = next(
        (choice for each, choice in zip(front, choices, strict=True) if each is best), None
    )
    must_change = today.vehicles > own.most
    chosen = chosen if chosen and (chosen.is_better or must_change) else None
    return Outcome(today, choices, chosen, seed + 1, own.tried, should_stop())


def _trial(changes: Sequence[Change], seed: int, replications: int) -> Trial:
    return Trial([change.edit.as_dict() for change in changes], seed, replications)


class _Search:
    def __init__(
        self,
        scenario: Scenario,
        limits: Limits,
        seed: int,
        jobs: int | None,
        checks: int,
        judge: Judge,
        progress: Callable[[Progress], object],
        should_stop: Callable[[], bool],
    ) -> None:
        self._started, self._limits = time.monotonic(), limits
        self._judge, self._progress, self._should_stop = judge, progress, should_stop
        recovery = _recovery(scenario, seed, jobs)
        self._setting = Setting(scenario, Groups(scenario, limits), limits, seed, jobs, recovery)
        days = min(max(_VISITS_JUDGED // len(scenario.model.visits), _FEWEST_DAYS), _MOST_DAYS)
        self._days, self.tried = days if varies(scenario) else 1, 0
        self._candidates: list[Candidate] = []
        self._origins: dict[Candidate | None, Drafter] = {}
        before = time.monotonic()
        [self._today] = judge([_trial([], seed, self._days)])
        self._judging = time.monotonic() - before
        kept_back = min(self._judging * _CHECKED * checks / self._days, 30 * limits.minutes)
        self._deadline = self._started + 60 * limits.minutes - kept_back
        self.most = limits.most_vehicles or self._today.vehicles

    def run(self) -> None:
        """The quick gains come first, since it may be stopped at any time."""
        self._meet_the_limit()
        self._draft(first := self._drafter(self.most), "Spacing the lines", share=0.12)
        if gains := self._gains():
            self._draft(self._drafter(self.most, gains), "Trying new running times", share=0.25)
        self._vary_the_fleet(gains)
        fruitless = 0
        while fruitless < _FRUITLESS and self._has_time():
            best = self.best()
            self._draft(
                self._origins.get(best, first),
                "Refining",
                share=0.5,
                effort=2,
                heat=1 / (1 + fruitless % 2 * 3),
            )
            fruitless = 0 if self.best() is not best else fruitless + 1
        if self._limits.may_relink:
            self._try_new_blocks()

    def best(self) -> Candidate | None:
        return best_of(self._candidates, self._today, self.most)

    def front(self) -> list[Candidate]:
        return front_of(self._candidates, self._today, self.best(), self._limits.most_vehicles)

    def tell(self, stage: str) -> None:
        share = (time.monotonic() - self._started) / (60 * self._limits.minutes)
        self._progress(Progress(min(share, 0.99), stage, self._today, self.best(), self.tried))

    def _drafter(self, most: float, gains: Gains = ()) -> Drafter:
        """With fewer vehicles than today, it starts from the roomiest blocks that fit."""
        setting = self._setting
        if setting.has_blocks and most >= self._today.vehicles:
            return Drafter(setting, most, gains)
        recoveries = [setting.recovery, setting.recovery // 2] if setting.has_blocks else []
        for recovery in recoveries if self._limits.may_relink else ():
            first = setting.blocks("anew", recovery)
            if self._vehicles([Change(first)]) <= most:
                return Drafter(setting, most, gains, first)
        may_start_anew = self._limits.may_relink or not setting.has_blocks
        return Drafter(setting, most, gains, setting.blocks("anew", 0) if may_start_anew else None)

    def _meet_the_limit(self) -> None:
        if self.most < self._today.vehicles:
            self.tell("Saving vehicles")
            drafter, started = self._drafter(self.most), time.monotonic()
            changes = drafter.draft(
                0, 0.0, lambda: (time.monotonic() - started) / (30 * self._limits.minutes)
            )
            if (fewest := self._vehicles(changes)) > self.most:
                raise too_few_vehicles(self._limits, fewest)
            self._add([changes], drafter)

    def _gains(self) -> Gains:
        """What each proposal of running times or timing points brings to each group."""
        if not (self._has_time() and self._limits.levers & {"running_times", "timing_points"}):
            return []
        self.tell("Trying new running times")
        setting, groups, gains = self._setting, self._setting.groups, []
        tried = [
            *filter(
                None, proposals(setting.scenario, groups, self._limits, setting.seed, setting.jobs)
            )
        ]
        mend = [Change(setting.blocks("mend"))] * setting.has_blocks
        calls = np.array([len(trip.stops) for trip in setting.scenario.day.timetable.trips])
        least = _LEAST_GAIN * np.bincount(groups.of_trip, calls) / calls.sum()
        today = np.bincount(groups.of_trip, self._today.by_trip)
        for proposal, scores in zip(
            tried, self._scores([[*map(Change, p.values()), *mend] for p in tried]), strict=True
        ):
            saved = (
                today - np.bincount(groups.of_trip, scores.by_trip) if scores.by_trip else 0 * today
            )
            gains += [
                (n, edit, float(saved[n])) for n, edit in proposal.items() if saved[n] > least[n]
            ]
        return sorted(gains, key=lambda each: -each[2])

    def _vary_the_fleet(self, gains: Gains) -> None:
        """Other points of the trade-off: the fewest vehicles, and as many as would help."""
        setting = self._setting
        if self._limits.may_relink and setting.has_blocks:
            for recovery in dict.fromkeys((setting.recovery, 0.0)):
                fewer = self._vehicles([Change(setting.blocks("anew", recovery))])
                if fewer < self.most and self._has_time():
                    self._draft(self._drafter(fewer, gains), "Trying fewer vehicles", share=0.12)
        if self._limits.most_vehicles is None and self._has_time():
            first = (
                setting.blocks("widen") if self._limits.may_relink and setting.has_blocks else None
            )
            self._draft(Drafter(setting, math.inf, gains, first), "Trying more vehicles", share=0.2)

    def _try_new_blocks(self) -> None:
        """The best times with the fewest vehicles, which gives blocks to a timetable with none."""
        setting, best = self._setting, self.best()
        times = [c for c in best.changes if not isinstance(c.edit, Blocks)] if best else []
        most = (best.scores if best else self._today).vehicles - setting.has_blocks
        for recovery in dict.fromkeys((setting.recovery, 0.0)):
            changes = [*times, Change(setting.blocks("anew", recovery))]
            trips = edited(setting.scenario, [change.edit for change in changes])
            links_any = len({trip.block for trip in trips}) < len(setting.groups.wholes)
            if links_any and self._vehicles(changes) <= most:
                self._add([changes], None)

    def _draft(
        self, drafter: Drafter, stage: str, share: float, effort: int = 1, heat: float = 1.0
    ) -> None:
        """It may take `share` of the time that is left."""
        self.tell(stage)
        started, told = time.monotonic(), [time.monotonic()]
        seconds = max(share * (self._deadline - started - self._judging), 1e-3)

        def share_used() -> float:
            if (now := time.monotonic()) > told[0] + 1:
                told[0] = now
                self.tell(stage)
            return math.inf if self._should_stop() else (now - started) / seconds

        self._add([drafter.draft(_SWEEPS * effort, heat, share_used)], drafter)
        self.tell(stage)

    def _add(self, drafts: Sequence[list[Change]], drafter: Drafter | None) -> None:
        known = [_trial(each.changes, 0, 0) for each in self._candidates]
        new = [each for each in drafts if each and _trial(each, 0, 0) not in known]
        for changes, scores in zip(new, self._scores(new), strict=True):
            self._candidates.append(candidate := Candidate(changes, scores))
            self._origins |= {candidate: drafter} if drafter else {}

    def _scores(self, drafts: Sequence[Sequence[Change]]) -> list[Scores]:
        self.tried += len(drafts)
        trials = [_trial(each, self._setting.seed, self._days) for each in drafts]
        return self._judge(trials) if trials else []

    def _vehicles(self, changes: Sequence[Change]) -> int:
        scenario = self._setting.scenario
        trips = edited(scenario, [change.edit for change in changes])
        return rotation_of(scenario.day, scenario.inputs, trips).vehicles

    def _has_time(self) -> bool:
        return not self._should_stop() and time.monotonic() + 4 * self._judging < self._deadline


def _recovery(scenario: Scenario, seed: int, jobs: int | None) -> float:
    """The per cent of their running time by which all but a few trips end less late."""
    schedule = Schedule.of(scenario)
    firsts, lasts = schedule.first_visits, schedule.last_visits
    late = sample_days(scenario, seed, jobs).arrivals[:, lasts] - schedule.arrivals[lasts]
    planned = np.maximum(schedule.arrivals[lasts] - schedule.departures[firsts], 60.0)
    return float(np.clip(np.ceil(100 * np.percentile(late / planned, _ON_TIME_STARTS)), 0, 50))
