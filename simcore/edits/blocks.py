"""Gives vehicles to the trips that an edit has made, turning where the old blocks turned."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby, pairwise
from typing import TypeAlias

from simcore.inputs.timetable.trips import Trip

_Turn: TypeAlias = tuple[str, str, str, str]  # a trip's last stop and type, and the next's first


def rechained(
    trips: Sequence[Trip], old: Sequence[Trip], new: Sequence[Trip], headway: float
) -> Iterator[Trip]:
    """The timetable with `new` for `old`. Blocks that had one of `old` are put together anew.

    Left as they were, their vehicles would stand through the gap, and the new trips would never
    start late for a late vehicle.
    """
    gone, touched = {trip.name for trip in old}, {trip.block for trip in old} - {""}
    yield from (t for t in trips if t.block not in touched and t.name not in gone)
    yield from (trip for trip in new if not trip.block)
    blocks = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.departures[0]):
        if trip.block in touched:
            blocks[trip.block].append(trip)
    layovers = defaultdict(list)
    pieces = [[trip] for trip in new if trip.block]
    for block in blocks.values():
        pieces += [
            [*own] for is_gone, own in groupby(block, lambda t: t.name in gone) if not is_gone
        ]
        for before, after in pairwise(block):
            if layover(before, after) >= 0:
                layovers[_turn(before, after)].append(layover(before, after))
    allowed = {turn: (min(each), max(each) + headway) for turn, each in layovers.items()}

    def may_follow(before: Trip, after: Trip) -> bool:
        bounds = allowed.get(_turn(before, after))
        return bounds is not None and bounds[0] <= layover(before, after) <= bounds[1]

    yield from as_blocks(joined(pieces, may_follow), {trip.block for trip in trips} - touched)


def as_blocks(days: Iterable[list[Trip]], taken: set[str]) -> Iterator[Trip]:
    """Each day's trips in a block of their own, which is named after that of the first."""
    for day in days:
        names = (day[0].block + "+" * number for number in count())
        taken.add(name := next(each for each in names if each not in taken))
        yield from (trip if trip.block == name else replace(trip, block=name) for trip in day)


def joined(pieces: list[list[Trip]], may_follow: Callable[[Trip, Trip], bool]) -> list[list[Trip]]:
    """Each piece goes to the vehicle that has waited longest, of those that may take it."""
    days: list[list[Trip]] = []
    for piece in sorted(pieces, key=lambda piece: (piece[0].departures[0], piece[0].name)):
        if waiting := [day for day in days if may_follow(day[-1], piece[0])]:
            min(waiting, key=lambda day: day[-1].arrivals[-1]).extend(piece)
        else:
            days.append(piece)
    return days


def _turn(before: Trip, after: Trip) -> _Turn:
    return before.stops[-1], before.vehicle_type, after.stops[0], after.vehicle_type


def layover(before: Trip, after: Trip) -> float:
    return float(after.departures[0] - before.arrivals[-1])
