"""Which timetables are worth showing, which is best, and whether the check bears that out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.edits.times import Blocks
from simcore.kpis.estimates import Estimate, estimate_of
from simcore.optimising.changes import Change
from simcore.optimising.trials import AIM, Scores

_MOST_SHOWN = 4
_SAME = 0.2  # s of the aim; within that, or within chance, fewer vehicles decide
_GUARDED = {
    "punctuality": 1,
    "late": -1,
    "combined_wait": -1,
}  # the sign of a change for the better
_NEGLIGIBLE = {"punctuality": 0.002, "late": 0.002, "combined_wait": 0.5}


@dataclass(frozen=True, eq=False)
class Candidate:
    changes: list[Change]  # in the order of their edits
    scores: Scores

    @property
    def aim(self) -> float:
        return self.scores.mean(AIM)

    @property
    def has_blocks(self) -> bool:
        return any(isinstance(change.edit, Blocks) for change in self.changes)


@dataclass(frozen=True, eq=False)
class Choice:
    """A timetable as the check found it. `differences` from today's are paired."""

    changes: list[Change]
    scores: Scores
    differences: dict[str, Estimate]
    more_vehicles: int
    gives_blocks: bool  # to a timetable that has none

    @property
    def is_better(self) -> bool:
        """Clearly better in the aim, or no worse and cheaper or ready to run."""
        if AIM not in self.differences or any(self._is_worse(kpi) for kpi in _guarded(self.scores)):
            return False
        mean, half_width = self.differences[AIM]
        margin = max(half_width or 0.0, _SAME)
        is_useful = self.more_vehicles < 0 or self.gives_blocks
        is_exact_gain = not half_width and mean < -1e-6
        return mean + (half_width or np.inf) < 0 or is_exact_gain or (is_useful and mean <= margin)

    @property
    def ranked(self) -> list[Change]:
        return sorted(self.changes, key=lambda c: np.inf if c.gain is None else -c.gain)

    def _is_worse(self, kpi: str) -> bool:
        mean, half_width = self.differences.get(kpi, (0.0, None))
        return -_GUARDED[kpi] * mean > max(half_width or 0.0, _NEGLIGIBLE[kpi])


def checked(candidate: Candidate, scores: Scores, today: Scores, *, had_blocks: bool) -> Choice:
    shared = [name for name in scores.figures if name in today.figures]
    differences = {name: estimate_of(scores.of(name) - today.of(name)) for name in shared}
    return Choice(
        candidate.changes,
        scores,
        differences,
        scores.vehicles - today.vehicles,
        candidate.has_blocks and not had_blocks,
    )


def chosen_of(
    choices: Sequence[Choice], best: Choice | None, today: Scores, most: int
) -> Choice | None:
    """The search's best if the check bears it out, or else another within the limit that it does.

    Where today's vehicles are too many, the best is chosen even if it is not better.
    """
    better = [each for each in choices if each.is_better and each.scores.vehicles <= most]
    if better and best not in better:
        return min(better, key=lambda each: each.scores.mean(AIM))
    return best if better or today.vehicles > most else None


def best_of(candidates: Sequence[Candidate], today: Scores, most: int) -> Candidate | None:
    """The lowest aim within the vehicles. Of equals, the one with the fewest, and with blocks."""
    within = [each for each in candidates if each.scores.vehicles <= most and each.scores.figures]
    if today.vehicles <= most:
        within = [each for each in within if _is_no_worse(each, today)]
    if not within:
        return None
    lowest = min(within, key=lambda each: each.aim)
    equals = [each for each in within if _is_as_good(each.scores, lowest.scores)]
    return min(equals, key=lambda each: (each.scores.vehicles, not each.has_blocks, each.aim))


def front_of(
    candidates: Sequence[Candidate], today: Scores, best: Candidate | None, most: int | None
) -> list[Candidate]:
    """Each is better than all with fewer vehicles, and than today's unless it takes fewer."""
    front: list[Candidate] = []
    for each in sorted(candidates, key=lambda c: (c.scores.vehicles, c is not best, c.aim)):
        vehicles = each.scores.vehicles
        bar = min(
            [
                np.inf,
                *(other.aim for other in front),
                *[today.mean(AIM)] * (vehicles >= today.vehicles),
            ]
        )
        is_new = not front or vehicles > front[-1].scores.vehicles
        if each is best or (is_new and each.aim < bar - _SAME and vehicles <= (most or np.inf)):
            front.append(each)
    while len(front) > _MOST_SHOWN:
        front.remove(next(each for each in front[1:] if each is not best))
    return front


def _is_as_good(scores: Scores, best: Scores) -> bool:
    mean, half_width = estimate_of(scores.of(AIM) - best.of(AIM))
    return mean <= max(half_width or 0.0, _SAME)


def _guarded(scores: Scores) -> list[str]:
    """With the same running times, a tram that is early because it no longer queues is no loss.

    With passengers their own waits are in the aim, and the combined wait need not fall.
    """
    on_time = "punctuality" if scores.is_retimed else "late"
    return [on_time] if "journey_time" in scores.figures else [on_time, "combined_wait"]


def _is_no_worse(candidate: Candidate, today: Scores) -> bool:
    return candidate.aim <= today.mean(AIM) + _SAME and not any(
        _GUARDED[kpi] * (today.mean(kpi) - candidate.scores.mean(kpi)) > _NEGLIGIBLE[kpi]
        for kpi in _guarded(candidate.scores)
    )
