"""Estimates the aim for any offsets in well under a millisecond, from a few simulated days."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.kpis.headways import LONGEST_HEADWAY
from simcore.kpis.schedule import Schedule
from simcore.model.records import as_array, concatenated, records
from simcore.optimising.pricing import WAIT, Entry, Row, Tables, price
from simcore.optimising.rows import RowPlan, change_rows, meeting_rows, wait_rows
from simcore.optimising.sampling import Days
from simcore.scenario.scenario import Scenario

_MARGIN = 2400.0  # s around the moved trams, within which others are looked at
_CLOSING_UP = 0.8  # of a headway: a little more than a second of closing up would seem to save


class Move(NamedTuple):
    """Units that are shifted together, and the spans of the rows that they are in."""

    is_moved: Bools
    spans: Ints


class CheapModel:
    def __init__(self, plans: Sequence[RowPlan], unit_of_visit: Ints, units: int) -> None:
        self.plans = [_in_order(plan) for plan in plans]
        self.shifts = np.zeros(units)
        bounds = np.cumsum([0, *(len(plan.visits) for plan in self.plans)])
        fields = {name: [getattr(plan, name) for plan in self.plans] for name in ("kind", "weight")}
        entries = [
            records(Entry, len(plan.visits), unit=unit_of_visit[plan.visits], **plan.fields)
            for plan in self.plans
        ]
        days = [len(plan.times) for plan in self.plans]
        times = np.zeros((max(days, default=1), bounds[-1]))
        for plan, first, end in zip(self.plans, bounds, bounds[1:], strict=False):
            times[: len(plan.times), first:end] = plan.times
        rows = records(Row, len(plans), first=bounds[:-1], end=bounds[1:], days=days, **fields)
        self._tables = Tables(rows, concatenated(Entry, entries), times)
        self._rows, self._units = (
            as_array(self._tables.rows),
            [as_array(e)["unit"] for e in entries],
        )
        self._scratch = np.zeros(bounds[-1], dtype=np.int64), np.zeros(bounds[-1])
        self._everything = Move(
            np.zeros(units, dtype=bool),
            np.column_stack([np.arange(len(plans)), bounds[:-1], bounds[1:]]),
        )
        self.reset(self.shifts)

    @staticmethod
    def of(scenario: Scenario, units: dict[str, int], shifts: Floats, days: Days) -> "CheapModel":
        """`scenario` and its days have these shifts already. `units` goes by a trip's name."""
        schedule = Schedule.of(scenario)
        of_visit = np.array([units[name] for name in schedule.trip_names])[schedule.trips]
        plans = [
            replace(plan, planned=plan.planned - moved, times=plan.times - moved)
            for rows in (wait_rows, meeting_rows, change_rows)
            for plan in rows(scenario, schedule, days)
            for moved in [shifts[of_visit[plan.visits]]]
        ]
        return CheapModel(plans, of_visit, len(shifts))

    def reset(self, shifts: Floats) -> None:
        self.shifts = shifts.copy()
        self._sums = self._price(self._everything, np.zeros(1))[:, 0]

    @property
    def cost(self) -> float:
        return float(self._costs(self._everything.spans[:, 0], self._sums[:, None]).sum())

    def move(self, units: Collection[int]) -> Move:
        is_moved, spans = np.isin(np.arange(len(self.shifts)), [*units]), []
        for row, (plan, own) in enumerate(zip(self.plans, self._units, strict=True)):
            if len(times := plan.planned[is_moved[own]]):
                low, high = np.searchsorted(plan.planned, (times[0] - _MARGIN, times[-1] + _MARGIN))
                first = self._rows["first"][row]
                spans.append((row, first + max(low - 2, 0), first + min(high + 2, len(own))))
        return Move(is_moved, np.reshape(np.array(spans, dtype=np.int64), (-1, 3)))

    def changes(self, move: Move, deltas: Floats) -> tuple[Floats, Floats]:
        """The change of cost by span and delta, and what `shift` needs. One delta must be 0."""
        sums, rows = self._price(move, deltas), move.spans[:, 0]
        now = int(np.argmin(np.abs(deltas)))
        sums += (self._sums[rows] - sums[:, now])[:, None]
        costs = self._costs(rows, sums)
        return costs - costs[:, now, None], sums

    def shift(self, move: Move, delta: float, sums: Floats) -> None:
        self.shifts[move.is_moved] += delta
        self._sums[move.spans[:, 0]] = sums

    def price_of_a_step(self, before: int, after: int) -> float:
        """The charge for each second by which a direction's offset changes between two periods.

        Bringing the evening forward shortens the day and so the mean wait, though nobody gains.
        """
        return self._closing_up(
            lambda units: np.append(
                np.flatnonzero(units == before)[-1:], np.flatnonzero(units == after)[:1]
            )
        )

    def price_of_ending_sooner(self, unit: int) -> float:
        """The like for each second by which a direction's day gets shorter, at its thinnest."""
        return self._closing_up(lambda units: np.flatnonzero(units == unit)[-2:])

    def _closing_up(self, pair_in: Callable[[Ints], Ints]) -> float:
        """What a second less between two trams of a line would seem to save, at all stops."""
        total = 0.0
        for plan, units, sums in zip(self.plans, self._units, self._sums, strict=True):
            if plan.kind == WAIT and sums[1] and len(pair := pair_in(units)) == 2:
                gap, trams = min(np.ptp(plan.planned[pair]), _MARGIN), max(np.ptp(pair), 1)
                total += plan.weight * _CLOSING_UP * gap / trams**2 / (sums[1] / 2)
        return float(total)

    def _price(self, move: Move, deltas: Floats) -> Floats:
        sums = np.empty((len(move.spans), len(deltas), 2))
        price(self._tables, self.shifts, *move, deltas, sums, *self._scratch)
        return sums

    def _costs(self, rows: Ints, sums: Floats) -> Floats:
        below = np.where(sums[..., 1] > 0, sums[..., 1], 1.0)
        return np.asarray(self._rows["weight"][rows, None] * sums[..., 0] / below)


def _in_order(plan: RowPlan) -> RowPlan:
    order = np.argsort(plan.planned, kind="stable")
    fields = {name: np.asarray(values)[order] for name, values in plan.fields.items()}
    if plan.kind == WAIT:
        fields["is_after_break"] = np.diff(plan.planned[order], prepend=np.inf) > LONGEST_HEADWAY
    return replace(
        plan,
        fields={**fields},
        visits=plan.visits[order],
        planned=plan.planned[order],
        times=plan.times[:, order],
    )
