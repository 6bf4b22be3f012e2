"""A timetable's changes as edits, each with what it brings and where."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from simcore.arrays import Floats
from simcore.edits.times import Retime, TimesEdit
from simcore.optimising.cheap_model import CheapModel
from simcore.optimising.groups import Groups
from simcore.optimising.pricing import CHANGE, MEETING, WAIT
from simcore.scenario.scenario import Scenario

_REASONS = {
    WAIT: "evens out the trams at {}",
    MEETING: "keeps trams from meeting at the {}",
    CHANGE: "shortens the wait to change at {}",
}
_FOR_OTHERS = "lets other changes fit the vehicles"


@dataclass(frozen=True)
class Change:
    """`gain` estimates the seconds of the aim that would be lost if it alone were taken back."""

    edit: TimesEdit
    gain: float | None = None
    reason: str = ""

    def in_words(self, scenario: Scenario) -> str:
        stops = {stop for path in scenario.network.paths for stop in path.stops}
        what = self.edit.describe({stop: scenario.stop_name(stop) for stop in stops})
        return f"{what}, which {self.reason}" if self.reason else what


def of_shifts(groups: Groups, model: CheapModel) -> Iterator[Change]:
    """The model's shifts as edits. Within a direction they must apply in the order of the day."""
    for numbers, edit in _merged(groups, model.shifts[groups.units]):
        move = model.move(groups.units[numbers].tolist())
        losses = model.changes(move, np.array([0.0, -60 * edit.minutes]))[0][:, 1]
        by_place = defaultdict[tuple[int, str], float](float)
        for row, loss in zip(move.spans[:, 0].tolist(), losses.tolist(), strict=True):
            by_place[model.plans[row].kind, model.plans[row].place] += loss
        reason = _FOR_OTHERS
        if losses.sum() > 0:
            kind, place = max(by_place, key=by_place.__getitem__)
            reason = _REASONS[kind].format(
                place[0].lower() + place[1:] if kind == MEETING else place
            )
        yield Change(edit, float(losses.sum()), reason)


def _merged(groups: Groups, shifts: Floats) -> Iterator[tuple[list[int], Retime]]:
    """One edit for as many groups as move alike."""
    for line, own in groupby(groups.by_direction, lambda numbers: groups.all[numbers[0]].line):
        directions = [*own]
        everyone = [number for numbers in directions for number in numbers]
        is_alike = len(set(shifts[everyone].tolist())) == 1
        for numbers in [everyone] if is_alike else directions:
            for shift, run in groupby(numbers, lambda number: float(shifts[number])):
                members = [*run]
                first, last = groups.all[members[0]], groups.all[members[-1]]
                towards = None if is_alike or len(directions) == 1 else first.towards
                edit = Retime.model_construct(
                    line=line, towards=towards, start=first.start, end=last.end, minutes=shift / 60
                )
                if shift:
                    yield members, edit


def of_running(chosen: Sequence[tuple[Retime, float]]) -> Iterator[Change]:
    """Periods in a row with the same change become one."""
    ordered = sorted(chosen, key=lambda each: (each[0].line, each[0].towards, each[0].start or 0))
    merged: list[tuple[Retime, float]] = []
    for edit, gain in ordered:
        if (
            merged
            and merged[-1][0].model_copy(update={"start": merged[-1][0].end, "end": edit.end})
            == edit
        ):
            before, earlier_gain = merged.pop()
            edit, gain = edit.model_copy(update={"start": before.start}), gain + earlier_gain
        merged.append((edit, gain))
    for edit, gain in merged:
        reason = "keeps its trams nearer to their times"
        yield Change(
            edit, gain, "makes its trips quicker" if sum(edit.running.values()) < 0 else reason
        )
