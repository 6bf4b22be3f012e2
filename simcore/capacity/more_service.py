"""A timetable with more trams: copies of whole blocks, run in the gaps between today's."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, pairwise
from statistics import median

from simcore.inputs.timetable.trips import Trip

_USUAL_GAP = 1200.0  # s, for a trip with no other within that time


def extra_trips(trips: Sequence[Trip], share: float, line: str | None) -> list[Trip]:
    """About `share` of the trips once more. A larger share has all those of a smaller one."""
    own = [trip for trip in trips if line in (None, trip.line)]
    gaps, taken = _gaps(own), {name for trip in trips for name in (trip.name, trip.block)}
    mark = next("+" * n for n in count(1) if not any("+" * n in name for name in taken))
    extra = []
    for number, block in enumerate(_blocks(own)):
        gap = median(gaps.get(trip.name, _USUAL_GAP) for trip in block)
        copies = int(share + _spread(number))
        for copy in range(1, copies + 1):
            suffix, part = f"{mark}{copy}", _spread(copy)
            extra += [
                replace(
                    t.later_by(part * gap), name=t.name + suffix, block=t.block and t.block + suffix
                )
                for t in block
            ]
    return extra


def _blocks(trips: Sequence[Trip]) -> list[list[Trip]]:
    """By line and first stop, so that an even choice among them is even for each."""
    blocks = defaultdict(list)
    for trip in trips:
        blocks[trip.block, "" if trip.block else trip.name].append(trip)
    return sorted(
        blocks.values(), key=lambda own: (own[0].line, own[0].stops[0], own[0].departures[0])
    )


def _gaps(trips: Sequence[Trip]) -> dict[str, float]:
    """The time to the next trip of the line from the same stop."""
    alike = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.departures[0]):
        alike[trip.line, trip.stops[0]].append(trip)
    gaps = {}
    for own in alike.values():
        for trip, after in pairwise(own):
            gap = min(float(after.departures[0] - trip.departures[0]), _USUAL_GAP)
            gaps[trip.name] = gaps[after.name] = gap
    return gaps


def _spread(number: int) -> float:
    """0, 1/2, 1/4, 3/4 and so on: any share of these is spread evenly over the numbers."""
    bits = f"{number:b}"
    return float(int(bits[::-1], 2) / 2 ** len(bits))
