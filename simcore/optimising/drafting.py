"""Drafts a timetable within a number of vehicles: its running times first, and then its offsets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from simcore.edits.times import Blocks, Retime
from simcore.inputs.timetable.trips import Trip
from simcore.optimising.changes import Change, of_running, of_shifts
from simcore.optimising.cheap_model import CheapModel
from simcore.optimising.context import SearchContext
from simcore.optimising.fleet import Fleet
from simcore.optimising.offsets import Annealer
from simcore.optimising.running_times import Gains
from simcore.optimising.sampling import sample_days
from simcore.optimising.trials import Editing, edited, running


@dataclass
class Drafter:
    """`first` makes the blocks to start from. Where today has none, they only count vehicles."""

    context: SearchContext
    most: float
    gains: Gains = ()
    first: Blocks | None = None

    def __post_init__(self) -> None:
        context, scenario = self.context, self.context.scenario
        # Today's fleet without blocks is counted with the shortest layovers.
        self._mend = context.blocks("mend", self.first.recovery if self.first else None)
        settled = edited(scenario, [self.first] if self.first else [])
        self._fleet = Fleet(scenario, settled, self._mend, context.limits, self.most)
        self._running = [*of_running(self._affordable())]
        self._times = self._fleet.times_of(edited(scenario, [each.edit for each in self._running]))
        is_needed = context.relinks and _blocks_differ(scenario.day.timetable.trips, settled)
        self._opening = [Change(self.first)] if self.first and is_needed else []
        _, self._latest = self._with_blocks(self._running)  # the trips of the draft before
        self._shifts = np.zeros(context.groups.units.max() + 1)
        self._samples = count(1)

    def draft(self, sweeps: int, heat: float, share_used: Callable[[], float]) -> list[Change]:
        """Each draft rests on new days of the one before, as delays change with the offsets."""
        context, sample = self.context, next(self._samples)
        model = self._cheap_model(sample)
        annealer = Annealer(model, context.groups, self._fleet, self._times, context.limits.step)
        annealer.start_from(self._shifts)
        if annealer.save_vehicles(share_used) <= self.most:
            annealer.anneal(
                sweeps, heat, np.random.default_rng([abs(context.seed), sample]), share_used
            )
        self._shifts = model.shifts
        changes, self._latest = self._with_blocks(
            [*self._running, *of_shifts(context.groups, model)]
        )
        return changes

    def _cheap_model(self, sample: int) -> CheapModel:
        """Its days have no conflicts, so that they show who would meet, and not who has waited."""
        context, groups, trips = self.context, self.context.groups, self._latest
        scenario = running(context.scenario, trips)
        unhindered = scenario.with_day(replace(scenario.day, conflicts=[]))
        units = dict(
            zip((t.name for t in trips), groups.units[groups.of_trip].tolist(), strict=True)
        )
        days = sample_days(unhindered, context.seed, context.jobs, sample)
        return CheapModel.of(scenario, units, self._shifts, days)

    def _with_blocks(self, changes: list[Change]) -> tuple[list[Change], list[Trip]]:
        """Adds the edits of blocks, where they change any. With them come the edited trips."""
        changes, editing = [*self._opening, *changes], Editing(self.context.scenario)
        trips = editing.apply([change.edit for change in changes])
        if self.context.relinks and _blocks_differ(trips, mended := editing.apply([self._mend])):
            return [*changes, Change(self._mend)], mended
        return changes, trips

    def _affordable(self) -> list[tuple[Retime, float]]:
        """Each group gets the best of its edits that the vehicles allow, the best groups first."""
        scenario, groups = self.context.scenario, self.context.groups
        trips, chosen = scenario.day.timetable.trips, dict[tuple[int, bool], tuple[Retime, float]]()
        starts, ends = self._fleet.times_of(trips)
        for group, edit, gain in self.gains:
            if (key := (group, bool(edit.running))) not in chosen:
                longer = ends.copy()
                for whole in groups.all[group].wholes:
                    stops = (
                        stop
                        for part in groups.wholes[whole].parts
                        for stop in trips[part].stops[1:]
                    )
                    longer[whole] += sum(edit.running.get(stop, 0.0) for stop in stops)
                if self._fleet.allows((starts, longer)):
                    chosen[key], ends = (edit, gain), longer
        return [*chosen.values()]


def _blocks_differ(before: Sequence[Trip], after: Sequence[Trip]) -> bool:
    return any(one.block != other.block for one, other in zip(before, after, strict=True))
