"""Searches for better timetables. A cheap model proposes, and the simulator judges."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from simcore.compiling.progress import watching_compilation
from simcore.edits.times import Blocks
from simcore.experiments.days import without_disruptions
from simcore.experiments.needs import require_trams
from simcore.optimising.budget import Budget
from simcore.optimising.changes import Change
from simcore.optimising.choosing import Candidate, Choice, best_of, checked, chosen_of, front_of
from simcore.optimising.context import SearchContext
from simcore.optimising.drafting import Drafter
from simcore.optimising.fleet import has_blocks
from simcore.optimising.limits import Limits, check_against, limit_not_reached, too_few_vehicles
from simcore.optimising.running_times import Gains, gains_of, proposals
from simcore.optimising.trials import Judge, Scores, Trial, edited, judging_here
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario

USUAL_CHECKS = 20  # replications of each timetable

_VISITS_JUDGED, _FEWEST_DAYS, _MOST_DAYS = 600_000, 6, 40
_SWEEPS, _FRUITLESS = 100, 4  # the latter are drafts in a row, after which it ends early
_HEATS = (1.0, 0.25)  # of refining: afresh, and near the draft before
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
    """`choices` go by their vehicles. `chosen` is the best that is clearly better."""

    today: Scores  # in the check
    choices: list[Choice]
    chosen: Choice | None
    check_seed: int
    tried: int
    was_stopped: bool
    ran_out: bool  # of time, before it had ceased to find anything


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
    checks = max(checks or USUAL_CHECKS, 2) if has_chance else checks or 1
    budget = Budget(limits.minutes, should_stop)
    with watching_compilation(budget.note_compiling):
        own = _Search(
            SearchContext.of(scenario, limits, seed, jobs), budget, checks, judge, progress
        )
        own.run()
    own.tell("Checking on fresh random numbers")
    front, best, had_blocks = own.front(), own.best(), has_blocks(scenario)
    today, *scores = judge(
        [_trial(each, seed + 1, checks) for each in ([], *(c.changes for c in front))]
    )
    choices = {
        each: checked(each, theirs, today, had_blocks=had_blocks)
        for each, theirs in zip(front, scores, strict=True)
    }
    chosen = chosen_of([*choices.values()], choices[best] if best else None, today, own.most)
    ending = should_stop(), own.ran_out
    return Outcome(today, [*choices.values()], chosen, seed + 1, own.tried, *ending)


def _trial(changes: Sequence[Change], seed: int, replications: int) -> Trial:
    return Trial([change.edit.as_dict() for change in changes], seed, replications)


class _Search:
    def __init__(
        self,
        context: SearchContext,
        budget: Budget,
        checks: int,
        judge: Judge,
        progress: Callable[[Progress], object],
    ) -> None:
        self._context, self._budget, self._judge, self._progress = context, budget, judge, progress
        self._limits, scenario = context.limits, context.scenario
        days = min(max(_VISITS_JUDGED // len(scenario.model.visits), _FEWEST_DAYS), _MOST_DAYS)
        self._days, self.tried = days if varies(scenario) else 1, 0
        self._candidates: list[Candidate] = []
        self._origins: dict[Candidate | None, Drafter] = {}
        self.ran_out, started = False, budget.spent
        [self._today] = judge([_trial([], context.seed, self._days)])
        seconds = budget.spent - started
        budget.plan(seconds, seconds * _CHECKED * checks / self._days)
        self.most = self._limits.most_vehicles or self._today.vehicles

    def run(self) -> None:
        """The quick gains come first, since it may be stopped at any time."""
        self._meet_the_limit()
        self._draft(first := self._drafter(self.most), "Spacing the lines", share=0.12)
        if gains := self._gains():
            self._draft(self._drafter(self.most, gains), "Trying new running times", share=0.25)
        self._try_fewer_vehicles(gains)
        self._try_more_vehicles(gains)
        fruitless = 0
        while fruitless < _FRUITLESS and self._budget.allows_a_draft:
            best, heat = self.best(), _HEATS[fruitless % len(_HEATS)]
            self._draft(self._origins.get(best, first), "Refining", 0.5, 2 * _SWEEPS, heat)
            fruitless = fruitless + 1 if self.best() is best else 0
        self.ran_out = fruitless < _FRUITLESS and not self._budget.is_stopped
        if self._limits.may_relink:
            self._try_new_blocks()

    def best(self) -> Candidate | None:
        return best_of(self._candidates, self._today, self.most)

    def front(self) -> list[Candidate]:
        return front_of(self._candidates, self._today, self.best(), self._limits.most_vehicles)

    def tell(self, stage: str) -> None:
        share = min(self._budget.share_used, 0.99)
        self._progress(Progress(share, stage, self._today, self.best(), self.tried))

    def _drafter(self, most: int, gains: Gains = ()) -> Drafter:
        return Drafter(self._context, most, gains, self._context.blocks_for(most))

    def _meet_the_limit(self) -> None:
        if self.most < self._today.vehicles:
            drafter = self._drafter(self.most)
            share_used = self._budget.part(0.5, lambda: self.tell("Saving vehicles"))
            changes = drafter.draft(0, 0.0, share_used)
            if (fewest := self._context.vehicles(changes)) > self.most:
                if share_used() >= 1:
                    raise limit_not_reached(self.most, fewest, is_stopped=self._budget.is_stopped)
                raise too_few_vehicles(self._limits, fewest)
            self._add(changes, drafter)

    def _gains(self) -> Gains:
        context = self._context
        if not (
            self._budget.allows_a_draft and self._limits.levers & {"running_times", "timing_points"}
        ):
            return []
        self.tell("Trying new running times")
        tried = proposals(
            context.scenario, context.groups, self._limits, context.seed, context.jobs
        )
        mend = [Change(context.blocks("mend"))] * context.has_blocks
        scores = self._scores([[*map(Change, each.values()), *mend] for each in tried])
        return gains_of(
            context.scenario, context.groups, self._today, zip(tried, scores, strict=True)
        )

    def _try_fewer_vehicles(self, gains: Gains) -> None:
        context = self._context
        for recovery in dict.fromkeys((context.recovery, 0.0)) if context.relinks else ():
            fewer = context.vehicles([Change(context.blocks("anew", recovery))])
            if fewer < self.most and self._budget.allows_a_draft:
                self._draft(self._drafter(fewer, gains), "Trying fewer vehicles", share=0.12)

    def _try_more_vehicles(self, gains: Gains) -> None:
        """Drafts with all the vehicles that the planner allows, and longer layovers if they fit."""
        context, most = self._context, self._limits.most_vehicles or math.inf
        wider = context.blocks("widen")
        first = wider if context.relinks and context.vehicles([Change(wider)]) <= most else None
        if (
            most > self._today.vehicles
            and (first or most > self.most)
            and self._budget.allows_a_draft
        ):
            self._draft(Drafter(context, most, gains, first), "Trying more vehicles", share=0.2)

    def _try_new_blocks(self) -> None:
        """The best times with the fewest vehicles, which gives blocks to a timetable with none."""
        context, best = self._context, self.best()
        times = [c for c in best.changes if not isinstance(c.edit, Blocks)] if best else []
        most = (best.scores if best else self._today).vehicles - context.has_blocks
        for recovery in dict.fromkeys((context.recovery, 0.0)):
            changes = [*times, Change(context.blocks("anew", recovery))]
            trips = edited(context.scenario, [change.edit for change in changes])
            links_any = len({trip.block for trip in trips}) < len(context.groups.wholes)
            if links_any and context.vehicles(changes) <= most:
                self._add(changes, None)

    def _draft(
        self, drafter: Drafter, stage: str, share: float, sweeps: int = _SWEEPS, heat: float = 1.0
    ) -> None:
        """Adds one draft, which may take `share` of the time that is left."""
        self.tell(stage)
        share_used = self._budget.part(share, lambda: self.tell(stage))
        self._add(drafter.draft(sweeps, heat, share_used), drafter)
        self.tell(stage)

    def _add(self, changes: list[Change], drafter: Drafter | None) -> None:
        known = ([change.edit for change in each.changes] for each in self._candidates)
        if changes and [change.edit for change in changes] not in known:
            self._candidates.append(candidate := Candidate(changes, *self._scores([changes])))
            self._origins |= {candidate: drafter} if drafter else {}

    def _scores(self, drafts: Sequence[Sequence[Change]]) -> list[Scores]:
        self.tried += len(drafts)
        trials = [_trial(each, self._context.seed, self._days) for each in drafts]
        return self._judge(trials) if trials else []
