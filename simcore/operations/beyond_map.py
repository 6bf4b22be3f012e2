"""When a vehicle is beyond the edge of the map, where it neither turns nor stands on the track.

A line that is not selected is as good as beyond the map.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from simcore.inputs.timetable.selection import Unselected
from simcore.inputs.timetable.trips import Trip
from simcore.routes.feeds.cutting import CutTrip

_COPY = re.compile(r"(\+\d*)+$")  # how a frequency edit and the search for headroom mark one
_Span = tuple[float, float]


class Beyond(NamedTuple):
    """The seconds that it drives there before and after a trip. None at a real terminus."""

    before: float | None = None
    after: float | None = None
    others_layovers: float = 0.0  # s before its next trip that follow trips of other lines


class BeyondMap:
    def __init__(self, cut_trips: Sequence[CutTrip], unselected: Sequence[Unselected]) -> None:
        self._parts = {part.name: part for cut in cut_trips for part in cut.parts}
        self._left_out = defaultdict[str, list[_Span]](list)
        for cut in cut_trips:
            if cut.block and not cut.parts:
                self._left_out[cut.block].append(cut.span)
        self._unselected = defaultdict[str, list[_Span]](list)
        for block, start, end in sorted(unselected):
            self._unselected[block].append((start, end))

    def of(self, trips: Sequence[Trip]) -> list[Beyond]:
        """For one vehicle's trips. Those of its block that the map has nothing of count too."""
        found = [self._of_trip(trip) for trip in trips]
        for start, end in self._left_out.get(trips[0].block, ()):
            ended = sum(trip.arrivals[-1] <= start for trip in trips)
            if ended < len(trips) and trips[ended].departures[0] < end:
                continue  # another vehicle runs it
            if ended:
                before, after, _ = found[ended - 1]
                found[ended - 1] = Beyond(before, (after or 0.0) + end - start)
            else:
                found[0] = Beyond((found[0].before or 0.0) + end - start, found[0].after)
        for number, spans in _in_gaps(trips, self._unselected.get(trips[0].block, ())).items():
            own, driven = found[number], sum(end - start for start, end in spans)
            back = trips[number + 1].departures.item(0) - (found[number + 1].before or 0.0)
            resting = max(back - spans[0][0] - driven, 0.0)
            found[number] = Beyond(own.before, (own.after or 0.0) + driven, resting)
        return found

    def _of_trip(self, trip: Trip) -> Beyond:
        """An end that an edit has moved is a real one. A copy goes as far as its original."""
        part = self._parts.get(trip.name) or self._parts.get(_COPY.sub("", trip.name))
        if not part:
            return Beyond()
        return Beyond(
            part.before if trip.stops[0] == part.first_stop else None,
            part.after if trip.stops[-1] == part.last_stop else None,
        )


def _in_gaps(trips: Sequence[Trip], spans: Sequence[_Span]) -> dict[int, list[_Span]]:
    """The spans that lie between two of the trips, by the number of the earlier."""
    gaps = defaultdict(list)
    for start, end in spans:
        ended = bisect_right(trips, start, key=lambda trip: trip.arrivals[-1])
        if 0 < ended < len(trips) and end <= trips[ended].departures[0]:
            gaps[ended - 1].append((start, end))
    return gaps
