"""Which trip a vehicle runs after which, once the trips' times have changed.

A link is a vehicle's going on from one trip to another. Those of the old blocks stay where they
leave enough time. The pieces between the others are put together anew, for the fewest vehicles.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.timetable.trips import Trip
from simcore.operations.duties import by_block
from simcore.operations.rotation import fewest_vehicles
from simcore.operations.turns import Turns

Rule = Literal["mend", "widen", "anew"]


class Links(NamedTuple):
    """Trip `after` starts at least `least` seconds after trip `before` ends."""

    before: Ints
    after: Ints
    least: Floats

    def spare(self, starts: Floats, ends: Floats) -> Floats:
        return starts[self.after] - ends[self.before] - self.least

    def only(self, kept: Bools) -> "Links":
        return Links(self.before[kept], self.after[kept], self.least[kept])


class Linked(NamedTuple):
    vehicles: int
    blocks: list[list[int]]
    links: Links  # all that the vehicles make, also by way of a depot


class Linker:
    def __init__(
        self,
        trips: Sequence[Trip],
        turns: Turns,
        recovery: float,
        rule: Rule,
        kept: Collection[str],
    ) -> None:
        """`trips` are as their blocks were made for. `recovery` is a share of a trip's time.

        The links of the `kept` lines are never opened to gain anything.
        """
        self._trips, self._turns, self._rule = trips, turns, rule
        self.starts = np.array([trip.departures[0] for trip in trips])
        self.ends = np.array([trip.arrivals[-1] for trip in trips])
        self._shortest = np.array([turns.shortest_layover(trip) for trip in trips])
        self._needed = self._shortest + recovery * (self.ends - self.starts)
        numbered = sorted(enumerate(trips), key=lambda each: self.starts[each[0]])
        self._blocks = by_block(numbered, use_blocks=turns.operation.use_blocks)
        pairs = [pair for block in self._blocks for pair in pairwise(block)]
        before, after = np.reshape(np.array(pairs, dtype=np.int64), (-1, 2)).T
        self.today = Links(before, after, self.starts[after] - self.ends[before])
        had, empty = (
            self.today.least,
            np.array([turns.empty_run(trips[a], trips[b]) for a, b in pairs]),
        )
        self.runs_on = had < self._shortest[before]  # such a trip is one with the one before
        self.is_kept = np.array(
            [trips[a].line in kept or trips[b].line in kept for a, b in pairs], bool
        )
        needed, stays = self._needed[before] + empty, self.runs_on | self.is_kept | (empty > 0)
        other = {"mend": np.minimum(had, needed), "widen": needed, "anew": np.inf}[rule]
        self.old = Links(before, after, np.where(stays, np.minimum(had, needed), other))

    def link(self, starts: Floats, ends: Floats) -> Linked:
        holds = self.old.spare(starts, ends) >= 0
        opened = set(self.old.before[~holds].tolist())
        pieces = [piece for block in self._blocks for piece in _cut(block, opened)]
        is_loose = [self._rule != "mend" or piece[-1] in opened for piece in pieces]
        lasts = [piece[-1] for piece in pieces]
        layovers = np.where(is_loose, self._needed[lasts], self._shortest[lasts])
        outlines = [self._outline(piece, starts, ends) for piece in pieces]
        rotation = fewest_vehicles(outlines, self._turns, layovers.tolist())
        resumed, blocks = set(self.old.after[~holds].tolist()), []
        made, latest = list[tuple[int, int, float]](), dict[int, tuple[int, float]]()
        for spell in rotation.spells:
            blocks.append([*pieces[spell.trips[0]]])
            for one, other in pairwise(spell.trips):
                made.append((lasts[one], pieces[other][0], layovers[one]))
                if is_loose[one] or pieces[other][0] in resumed:
                    blocks[-1] += pieces[other]
                else:  # two blocks that nothing has touched stay two
                    blocks.append([*pieces[other]])
            if spell.vehicle in latest:
                last, away = latest[spell.vehicle]
                made.append((last, pieces[spell.trips[0]][0], away))
            last = lasts[spell.trips[-1]]
            latest[spell.vehicle] = last, spell.free_at - ends[last]
        before, after, least = np.hstack([self.old.only(holds), np.reshape(made, (-1, 3)).T])
        links = Links(before.astype(np.int64), after.astype(np.int64), least)
        return Linked(rotation.vehicles, blocks, links)

    def _outline(self, piece: list[int], starts: Floats, ends: Floats) -> Trip:
        first, last = self._trips[piece[0]], self._trips[piece[-1]]
        times = np.array([starts[piece[0]], ends[piece[-1]]])
        ends_at = first.stops[0], last.stops[-1]
        return replace(first, block="", stops=ends_at, arrivals=times, departures=times)


def _cut(block: list[int], opened: set[int]) -> list[list[int]]:
    if opened.isdisjoint(block):
        return [block]
    ends = [place + 1 for place, trip in enumerate(block) if trip in opened]
    return [block[start:end] for start, end in pairwise([0, *ends, len(block)])]
