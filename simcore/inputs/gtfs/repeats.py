"""Trips that a feed lists twice, as when two editions of a timetable are merged."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

from simcore.findings import counted, quoted
from simcore.inputs.gtfs.feed import Feed, some_of
from simcore.inputs.gtfs.lines import Line
from simcore.inputs.timetable.trips import ListedStop, Trip


def without_repeats(
    trips: Sequence[Trip], lines: Mapping[str, Line], stops: Mapping[str, ListedStop], feed: Feed
) -> tuple[list[Trip], dict[str, list[Trip]]]:
    """Drops trips with the sign, stations and times of another. `lines` is by name.

    The trip of the longest block is kept, so that one vehicle's day stays whole. The others
    are given by its name.
    """
    lengths = Counter(trip.block for trip in trips if trip.block)
    stations = {
        pattern: tuple(stops[stop].station or stop for stop in pattern)
        for pattern in {trip.stops for trip in trips}
    }

    def rank(trip: Trip) -> tuple[bool, int, str]:
        return not lines[trip.line].is_certain, -lengths[trip.block], trip.block

    kept: dict[Hashable, Trip] = {}
    repeats = []
    for trip in sorted(trips, key=rank):
        # Editions differ in how long a tram stands before it starts, and after it ends.
        times = trip.departures[:-1].tobytes(), trip.arrivals[-1]
        first = kept.setdefault((lines[trip.line].sign, stations[trip.stops], times), trip)
        if first is not trip:
            repeats.append((trip, first))
    if repeats:
        named = some_of(
            [f"{quoted(trip.name)} repeats {quoted(of.name)}" for trip, of in repeats], 3
        )
        feed.about("stop_times").warning(
            "gtfs.doubled_trips",
            f"left out {counted(len(repeats), 'trip')} with the line, the stops and the times of "
            f"another: {named}.",
            int(repeats[0][0].rows[0]),
            calls=sum(len(trip.stops) for trip, _ in repeats),
        )
    dropped: dict[str, list[Trip]] = {}
    for trip, first in repeats:
        dropped.setdefault(first.name, []).append(trip)
    return list(kept.values()), dropped
