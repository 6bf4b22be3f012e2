"""Searches the offsets on the cheap model, by annealing.

The aim is a ratio over sorted times and the fleet is a matching, so no linear solver can hold
them. Each step prices every offset of one move at once, and draws one by its cost.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from simcore.arrays import Floats
from simcore.optimising.cheap_model import CheapModel, Move
from simcore.optimising.fleet import Fleet, Times, leeway_of
from simcore.optimising.groups import Groups

_WORTH_A_CHANGE = 0.008  # s of the aim, for each group that moves
_PER_MINUTE = 0.05  # of that, so that the smaller of two equal shifts is taken
_HOTTEST, _COOLING = 3.0, 1 / 60  # the first is of what a typical move changes
_COARSE = 0.25  # of the time, for whole days
_MOST_SETTLING = 8  # sweeps


class Annealer:
    def __init__(
        self, model: CheapModel, groups: Groups, fleet: Fleet, times: Times, step: float
    ) -> None:
        self._model, self._fleet, self._times, self._step = model, fleet, times, step
        self._unit_of_whole, count = groups.units[groups.of_whole], len(model.shifts)
        self._earliest, self._latest = np.full(count, -np.inf), np.full(count, np.inf)
        np.maximum.at(self._earliest, groups.units, [group.earliest for group in groups.all])
        np.minimum.at(self._latest, groups.units, [group.latest for group in groups.all])
        steps = [groups.units[[*pair]] for own in groups.by_direction for pair in pairwise(own)]
        self._steps = np.reshape(np.array(steps, dtype=np.int64), (-1, 2))
        self._prices = np.array([model.price_of_a_step(*pair) for pair in self._steps.tolist()])
        self._days = groups.units[[[own[0], own[-1]] for own in groups.by_direction]]
        self._day_prices = np.array([model.price_of_ending_sooner(u) for u in self._days[:, 1]])
        moves = {units: model.move(units) for units in self._unit_sets(groups, by_period=True)}
        self._moves = [*moves.values()]
        self._whole_days = [moves[units] for units in self._unit_sets(groups, by_period=False)]
        self.start_from(np.zeros(count))

    def start_from(self, shifts: Floats) -> None:
        self._model.reset(shifts)
        self._linked = self._fleet.link(self._moved(shifts))

    @property
    def cost(self) -> float:
        return self._model.cost + float(self._charges(self._model.shifts[None])[0])

    def anneal(
        self, sweeps: int, heat: float, chance: np.random.Generator, share_used: Callable[[], float]
    ) -> None:
        """Cools whole days and then single periods, and ends at the best that it has found.

        It cools faster where `share_used` of its time runs ahead.
        """
        found = [(self.cost, self._model.shifts.copy())]
        if (
            len(self._whole_days) < len(self._moves)
            and self._fleet.link(self._times).vehicles <= self._fleet.most
        ):
            self.start_from(0 * self._model.shifts)
        for moves, start, end in ((self._whole_days, 0.0, _COARSE), (self._moves, _COARSE, 1.0)):
            is_coarse = end < 1
            hottest = (
                heat * _HOTTEST * self._typical_change(moves, np.median if is_coarse else np.min)
            )
            for sweep in range(sweeps):
                if (done := max(sweep / sweeps, (share_used() - start) / (end - start))) >= 1:
                    break
                self._sweep(
                    moves, hottest * _COOLING ** (done * (1 + is_coarse)), chance, share_used
                )
            for _ in range(_MOST_SETTLING):
                if not self._sweep(self._moves, 0.0, chance, share_used):
                    break
            found.append((self.cost, self._model.shifts.copy()))
            self.start_from(min(found, key=lambda each: round(each[0], 6))[1])

    def save_vehicles(self, share_used: Callable[[], float]) -> int:
        """Shifts whatever saves a vehicle, until the limit is met. Returns how many it takes."""
        before = np.inf
        while self._fleet.most < self._linked.vehicles < before:
            before = self._linked.vehicles
            for move in self._moves:
                for delta in sorted(self._deltas(move), key=abs)[1:]:
                    if self._linked.vehicles <= self._fleet.most or share_used() >= 1:
                        return self._linked.vehicles
                    shifts = self._model.shifts + delta * move.is_moved
                    if self._fleet.link(self._moved(shifts)).vehicles < self._linked.vehicles:
                        self.start_from(shifts)
                        break
        return self._linked.vehicles

    def _unit_sets(self, groups: Groups, *, by_period: bool) -> list[frozenset[int]]:
        """Each direction, each line and all lines: for the whole day, and perhaps by period."""
        sets = defaultdict[object, set[int]](set)
        is_free = self._latest - self._earliest >= self._step
        for group, unit in zip(groups.all, groups.units.tolist(), strict=True):
            for period in (None, group.period) if by_period else (None,):
                for lines in ((group.line, group.towards), (group.line,), ()):
                    sets[lines, period] |= {unit} if is_free[unit] else set()
        return [*dict.fromkeys(frozenset(own) for own in sets.values() if own)]

    def _moved(self, shifts: Floats) -> Times:
        later = shifts[self._unit_of_whole]
        return self._times[0] + later, self._times[1] + later

    def _deltas(self, move: Move) -> Floats:
        shifts, own = self._model.shifts, move.is_moved
        earliest, latest = self._fleet.leeway(self._moved(shifts), own[self._unit_of_whole])
        earliest = max(earliest, (self._earliest - shifts)[own].max())
        latest = min(latest, (self._latest - shifts)[own].min())
        return self._step * np.arange(np.ceil(earliest / self._step), latest // self._step + 1)

    def _charges(self, shifts: Floats) -> Floats:
        """For each row of shifts: what its changes and its uneven steps must be worth."""
        steps = np.abs(shifts[:, self._steps[:, 0]] - shifts[:, self._steps[:, 1]])
        changes = (
            (shifts != 0).sum(1) + (steps != 0).sum(1) + _PER_MINUTE * np.abs(shifts).sum(1) / 60
        )
        shorter = np.maximum(shifts[:, self._days[:, 0]] - shifts[:, self._days[:, 1]], 0.0)
        closing_up = steps @ self._prices + shorter @ self._day_prices
        return np.asarray(closing_up + _WORTH_A_CHANGE * changes)

    def _priced(self, move: Move) -> tuple[Floats, Floats, Floats]:
        deltas = self._deltas(move)
        changes, sums = self._model.changes(move, deltas)
        costs = changes.sum(0) + self._charges(self._model.shifts + deltas[:, None] * move.is_moved)
        return deltas, costs - costs[deltas == 0], sums

    def _typical_change(self, moves: list[Move], of_a_move: Callable[[Floats], float]) -> float:
        costs = [np.abs(self._priced(move)[1]) for move in moves]
        return float(np.median([of_a_move(own[own > 0]) for own in costs if own.any()] or [0.0]))

    def _sweep(
        self,
        moves: list[Move],
        heat: float,
        chance: np.random.Generator,
        share_used: Callable[[], float],
    ) -> bool:
        """Returns whether anything has moved."""
        self._model.reset(self._model.shifts)  # the spans leave small errors in its sums
        has_moved = False
        for number in chance.permutation(len(moves)).tolist():
            if share_used() > 1.2:
                return False
            deltas, costs, sums = self._priced(move := moves[number])
            drawn = costs - heat * chance.gumbel(size=len(costs)) + 1e-9 * (deltas != 0)
            if deltas[best := self._feasible(move, deltas, drawn)]:
                self._model.shift(move, deltas[best], sums[:, best])
                has_moved = True
        return has_moved

    def _feasible(self, move: Move, deltas: Floats, costs: Floats) -> int:
        """The cheapest if it has the vehicles, or else the cheapest that keeps all links."""
        best, shifts = int(costs.argmin()), self._model.shifts
        if not deltas[best] or self._fleet.most == np.inf:
            return best
        links, is_moved = self._linked.links, move.is_moved[self._unit_of_whole]
        earliest, latest = leeway_of(links, links.spare(*self._moved(shifts)), is_moved)
        keeps_links = (deltas >= earliest) & (deltas <= latest)
        if not keeps_links[best]:
            linked = self._fleet.link(self._moved(shifts + deltas[best] * move.is_moved))
            if linked.vehicles > self._fleet.most:
                return int(np.where(keeps_links, costs, np.inf).argmin())
            self._linked = linked
        return best
