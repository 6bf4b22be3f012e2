"""Trips as their vehicles run them: whole, where the edge of the map has cut them."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from simcore.inputs.timetable.trips import Trip
from simcore.routes.feeds.cutting import CutTrip

_LATER_PART = re.compile(r"(.*) \(\d+\)", re.DOTALL)


def whole_among(part: str, names: Container[str]) -> str | None:
    """Which of the names is that of the part's whole trip. Later parts are named like "T (2)"."""
    while part not in names:
        if not (match := _LATER_PART.fullmatch(part)):
            return None
        part = match[1]
    return part


def ends_on_map(cut_trips: Iterable[CutTrip]) -> dict[str, tuple[str, str]]:
    """The `ends` of `Cuts`."""
    return {
        cut.trip: (cut.parts[0].first_stop, cut.parts[-1].last_stop)
        for cut in cut_trips
        if cut.parts
    }


class Whole(NamedTuple):
    """`outline` has the two ends of the whole trip, and its times there."""

    parts: list[int]
    outline: Trip


@dataclass(frozen=True)
class Cuts:
    """Which trips are cut, and what they were."""

    ends: Mapping[str, tuple[str, str]]  # by a cut trip's name: its first and last stop on the map
    published: Sequence[Trip]
    has_place: Callable[[str], object]  # whether it is known where a stop lies

    def whole_name(self, trip: Trip) -> str | None:
        return whole_among(trip.name, self.ends) if self.ends else None

    def wholes(self, trips: Sequence[Trip]) -> list[Whole]:
        """In the order of their first parts, which must come first among `trips`."""
        grouped = defaultdict[int | str, list[int]](list)
        for number, trip in enumerate(trips):
            grouped[self.whole_name(trip) or number].append(number)
        published = {trip.name: trip for trip in self.published} if self.ends else {}
        wholes = []
        for key, parts in grouped.items():
            first, last = trips[parts[0]], trips[parts[-1]]
            name = key if isinstance(key, str) else first.name
            if name not in published:  # an edit of the frequency has copied it
                original = name.rstrip("+")
                name = whole_among(original, published) or whole_among(original, self.ends) or ""
            if isinstance(key, str) or name in self.ends:
                kept = self.ends[key if isinstance(key, str) else name]
                first = self._outline(first, last, published.get(name), kept)
            wholes.append(Whole(parts, first))
        return wholes

    def _outline(self, first: Trip, last: Trip, whole: Trip | None, kept: tuple[str, str]) -> Trip:
        """An end that an edit has moved is a real one."""
        ends, start, end = [first.stops[0], last.stops[-1]], first.departures[0], last.arrivals[-1]
        if whole and ends[0] == kept[0] and ends[0] in whole.stops:
            start -= whole.departures[whole.stops.index(ends[0])] - whole.departures[0]
            ends[0] = whole.stops[0] if self.has_place(whole.stops[0]) else ends[0]
        if whole and ends[1] == kept[1] and ends[1] in whole.stops:
            end += whole.arrivals[-1] - whole.arrivals[-1 - whole.stops[::-1].index(ends[1])]
            ends[1] = whole.stops[-1] if self.has_place(whole.stops[-1]) else ends[1]
        times = np.array([start, end])
        return replace(first, stops=tuple(ends), arrivals=times, departures=times)
