"""What the published running times have to spare, or lack, against what a trip needs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.inputs.content import Inputs
from simcore.inputs.timetable.trips import Trip
from simcore.typical.needs import Hop, Needs
from simcore.typical.rhythm import Rhythm

_IN_SECONDS, _IN_MINUTES, _APPROXIMATE = 10.0, 30.0, 90.0  # s that a published time may be off


@dataclass(frozen=True)
class Timing:
    """Trips that are timed alike, as far as they run on the track without a break.

    The arrays have an entry for each hop, in seconds from departure to departure.
    """

    example: Trip
    first_call: int
    trips: int
    hops: list[Hop]
    parts: Ints  # of the day
    published: Floats
    needed: Floats
    slack: Floats  # with the rounding of the times evened out


def is_in_whole_minutes(trips: Sequence[Trip]) -> bool:
    """Whether the published times are whole minutes. Interpolated times are ignored."""
    times = [t.departures[t.timing_points | ~t.timing_points.any()] for t in trips]
    return bool(np.mean(np.concatenate(times) % 60 == 0) > 0.9)


def timings_of(inputs: Inputs, needs: Needs, rhythm: Rhythm) -> list[Timing]:
    examples, counts = dict[object, Trip](), Counter[object]()
    for trip in (t for t in inputs.all_trips if t.arrivals[-1] > t.departures[0]):
        times = np.concatenate([trip.arrivals[1:], trip.departures]) - trip.departures[0]
        key = trip.line, trip.stops, times.tobytes(), rhythm.parts.of(trip.departures).tobytes()
        examples.setdefault(key, trip)
        counts[key] += 1
    rounding = _IN_MINUTES if is_in_whole_minutes(inputs.all_trips) else _IN_SECONDS
    return [
        timing
        for key, trip in examples.items()
        for timing in _timings(trip, counts[key], rounding, inputs, needs, rhythm)
    ]


def _timings(
    trip: Trip, count: int, rounding: float, inputs: Inputs, needs: Needs, rhythm: Rhythm
) -> Iterator[Timing]:
    hops = list(pairwise(map(inputs.stop_map.resolve, trip.stops)))
    parts = rhythm.parts.of(trip.departures)[1:]
    halts = [
        needs.halts[hop[1], trip.line][part] for hop, part in zip(hops, parts.tolist(), strict=True)
    ]
    standing = np.append(np.maximum(halts, trip.planned_waits[1:])[:-1], 0.0)
    passing = np.append(trip.departures[:-1], trip.arrivals[-1])
    is_approximate = trip.timing_points.any() & ~trip.timing_points
    play = np.where(is_approximate, _APPROXIMATE, rounding)
    for is_known, group in groupby(range(len(hops)), lambda index: hops[index] in needs.runs):
        if is_known:
            first, *others = group
            end = first + len(others) + 1
            runs = [needs.runs[hop] for hop in hops[first:end]]
            needed = standing[first:end] + [run.driving + run.at_lights for run in runs]
            flat_out = np.append(0.0, needed.cumsum())
            spare = passing[first : end + 1] - passing[first] - flat_out
            slack = np.diff(taut_string(flat_out, spare, play[first : end + 1]))
            times = np.diff(passing[first : end + 1]), needed, slack
            yield Timing(trip, first, count, hops[first:end], parts[first:end], *times)


def taut_string(x: Floats, y: Floats, play: Floats) -> Floats:
    """The straightest line from the first point to the last that passes each within its play."""
    line, spans = y.copy(), [(0, len(x) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        inner = slice(first + 1, last)
        line[inner] = np.interp(x[inner], x[[first, last]], line[[first, last]])
        beyond = np.abs(y[inner] - line[inner]) - play[inner]
        if beyond.max() > 0:
            worst = first + 1 + int(beyond.argmax())
            line[worst] += np.copysign(beyond.max(), y[worst] - line[worst])
            spans += [(first, worst), (worst, last)]
    return line
