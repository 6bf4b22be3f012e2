"""What the vehicles allow: links that must hold, and a limit on how many there are."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import Bools, Floats
from simcore.edits.times import Blocks
from simcore.inputs.timetable.trips import Trip
from simcore.operations.linking import Linked, Linker, Links
from simcore.optimising.limits import Limits
from simcore.scenario.fleet import cuts_of, turns_on
from simcore.scenario.scenario import Scenario

_LOOSEST_RUN_ON = 120.0  # s that a trip which runs straight on may come to wait

Times = tuple[Floats, Floats]  # the start and the end of each whole trip


def has_blocks(scenario: Scenario) -> bool:
    return any(duty[0].number != duty[-1].number for duty in scenario.day.duties)


class Fleet:
    def __init__(
        self, scenario: Scenario, settled: Sequence[Trip], mend: Blocks, limits: Limits, most: float
    ) -> None:
        """`settled` are the day's trips with the blocks to start from, and `mend` repairs those."""
        self._cuts, self.most = cuts_of(scenario.day, scenario.inputs), most
        outlines = [whole.outline for whole in self._cuts.wholes(settled)]
        turns = turns_on(scenario.network, scenario.inputs)
        linker = self._linker = Linker(outlines, turns, mend.recovery / 100, mend.rule, mend.keep)
        links = linker.old if "layovers" in limits.levers else linker.today
        is_fixed = linker.runs_on | linker.is_kept | (not limits.may_relink)
        self._fixed = links.only(is_fixed & has_blocks(scenario))
        self._runs_on = linker.today.only(linker.runs_on)

    def times_of(self, trips: Sequence[Trip]) -> Times:
        outlines = [whole.outline for whole in self._cuts.wholes(trips)]
        starts, ends = np.array([(each.departures[0], each.arrivals[-1]) for each in outlines]).T
        return starts, ends

    def link(self, times: Times) -> Linked:
        return self._linker.link(*times)

    def allows(self, times: Times) -> bool:
        waits = self._runs_on.spare(*times)
        holds = (self._fixed.spare(*times) >= 0).all() and (waits <= _LOOSEST_RUN_ON).all()
        return bool(holds) and (self.most == np.inf or self.link(times).vehicles <= self.most)

    def leeway(self, times: Times, is_moved: Bools) -> tuple[float, float]:
        """How far these trips can move, earlier and later, with the links that must hold."""
        earliest, latest = leeway_of(self._fixed, self._fixed.spare(*times), is_moved)
        backwards = Links(self._runs_on.after, self._runs_on.before, self._runs_on.least)
        low, high = leeway_of(backwards, _LOOSEST_RUN_ON - self._runs_on.spare(*times), is_moved)
        return max(earliest, low), min(latest, high)


def leeway_of(links: Links, spare: Floats, is_moved: Bools) -> tuple[float, float]:
    before, after = is_moved[links.before], is_moved[links.after]
    earlier, later = (spare[own].min(initial=np.inf) for own in (after & ~before, before & ~after))
    return -max(float(earlier), 0.0), max(float(later), 0.0)
