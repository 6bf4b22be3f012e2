"""The fewest vehicles that can run a timetable, and which trips each of them runs.

Blocks stay whole. After one, or after a trip with none, the vehicle may go on from the same
terminus, or go to its depot and start anywhere an hour later. It never runs empty between termini.

That is a maximum matching of arrivals to departures, and it needs no search. Of the vehicles at a
terminus, the last to arrive can do the least elsewhere, so giving it the next trip never costs a
vehicle. It also leaves the least layover before the trips that find a vehicle there.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

from simcore.inputs.timetable.trips import Trip
from simcore.operations.duties import by_block
from simcore.operations.turns import Turns

_THROUGH_DEPOT = 3600.0  # s, unless a layover may be longer


@dataclass(frozen=True)
class Spell:
    """Trips that one vehicle runs in turn. It can start another spell from `free_at` on."""

    trips: list[int]
    start: float
    free_at: float
    vehicle: int


@dataclass(frozen=True)
class Rotation:
    vehicles: int
    spells: list[Spell]  # by their start; each can serve as a block


class _Piece(NamedTuple):
    """A block, or a trip with none."""

    trips: list[int]
    first: Trip
    last: Trip
    vehicle_type: str
    start: float
    ready: float  # to leave its last terminus
    free: float  # to start anywhere


def fewest_vehicles(
    trips: Sequence[Trip], turns: Turns, layovers: Sequence[float] | None = None
) -> Rotation:
    """`layovers` gives the least after each trip, in place of the scenario's own."""
    if layovers is None:
        alike = {(trip.stops[-1], trip.line): trip for trip in trips}
        shortest = {end: turns.shortest_layover(trip) for end, trip in alike.items()}
        layovers = [shortest[trip.stops[-1], trip.line] for trip in trips]
    numbered = sorted(enumerate(trips), key=lambda each: each[1].departures.item(0))
    away, pieces = max(_THROUGH_DEPOT, turns.operation.max_layover), []
    for day in by_block(numbered, use_blocks=turns.operation.use_blocks):
        first, last, layover = trips[day[0]], trips[day[-1]], layovers[day[-1]]
        start, end = first.departures.item(0), last.arrivals.item(-1)
        times = start, end + layover, end + max(layover, away)
        pieces.append(_Piece(day, first, last, turns.type_of(first), *times))
    following = _turns_at_termini(pieces, turns)
    later = set(following.values())
    chains = [[number] for number in range(len(pieces)) if number not in later]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return _with_vehicles([[pieces[number] for number in chain] for chain in chains])


def _turns_at_termini(pieces: list[_Piece], turns: Turns) -> dict[int, int]:
    """The piece that each one's vehicle runs next. They come in order of their start."""
    of_first, of_last = turns.termini(
        {piece.first.stops[0] for piece in pieces}, {piece.last.stops[-1] for piece in pieces}
    )
    coming, standing, chosen, served = (
        defaultdict[tuple[int, str], list[tuple[float, int]]](list) for _ in range(4)
    )
    for number, (_, first, last, kind, now, ready, _) in enumerate(pieces):
        here = of_first[first.stops[0]], kind
        on_the_way, waiting = coming[here], standing[here]
        while on_the_way and on_the_way[0][0] <= now:
            arrived = heappop(on_the_way)[1]
            heappush(waiting, (-pieces[arrived].free, arrived))
        if waiting and -waiting[0][0] >= now:
            arrived = heappop(waiting)[1]
            chosen[here].append((pieces[arrived].ready, arrived))
            served[here].append((now, number))
        heappush(coming[of_last[last.stops[-1]], kind], (ready, number))
    # The same vehicles leave first in, first out, which evens out their layovers.
    return {
        before: after
        for here, vehicles in chosen.items()
        for (_, before), (_, after) in zip(sorted(vehicles), served[here], strict=True)
    }


def _with_vehicles(chains: list[list[_Piece]]) -> Rotation:
    """A spell takes a free vehicle of its type, from its own line if there is one."""
    out: list[tuple[float, int, str, str]] = []
    idle = defaultdict[str, list[tuple[str, int]]](list)
    spells, count = [], 0
    for chain in chains:
        opening, closing = chain[0], chain[-1]
        while out and out[0][0] <= opening.start:
            _, vehicle, kind, line = heappop(out)
            idle[kind].append((line, vehicle))
        if spare := idle[opening.vehicle_type]:
            own = (place for place, (line, _) in enumerate(spare) if line == opening.first.line)
            vehicle = spare.pop(next(own, 0))[1]
        else:
            vehicle, count = count, count + 1
        trips = [number for piece in chain for number in piece.trips]
        spells.append(Spell(trips, opening.start, closing.free, vehicle))
        heappush(out, (closing.free, vehicle, closing.vehicle_type, closing.last.line))
    return Rotation(count, spells)
