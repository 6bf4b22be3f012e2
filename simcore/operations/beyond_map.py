"""When a vehicle is beyond the edge of the map, where it neither turns nor stands on the track."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from simcore.inputs.timetable.trips import Trip
from simcore.routes.feeds.cutting import CutTrip

_COPY = re.compile(r"(\+\d*)+$")  # how a frequency edit and the search for headroom mark one


class Beyond(NamedTuple):
    """The seconds that it drives there before and after a trip. None at a real terminus."""

    before: float | None = None
    after: float | None = None


class BeyondMap:
    def __init__(self, cut_trips: Sequence[CutTrip]) -> None:
        self._parts = {part.name: part for cut in cut_trips for part in cut.parts}
        self._left_out = defaultdict[str, list[tuple[float, float]]](list)
        for cut in cut_trips:
            if cut.block and not cut.parts:
                self._left_out[cut.block].append(cut.span)

    def of(self, trips: Sequence[Trip]) -> list[Beyond]:
        """For one vehicle's trips. Those of its block that the map has nothing of count too."""
        found = [self._of_trip(trip) for trip in trips]
        for start, end in self._left_out.get(trips[0].block, ()):
            ended = sum(trip.arrivals[-1] <= start for trip in trips)
            if ended < len(trips) and trips[ended].departures[0] < end:
                continue  # another vehicle runs it
            if ended:
                before, after = found[ended - 1]
                found[ended - 1] = Beyond(before, (after or 0.0) + end - start)
            else:
                found[0] = Beyond((found[0].before or 0.0) + end - start, found[0].after)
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
