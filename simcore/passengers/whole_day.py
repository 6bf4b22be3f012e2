"""All the trips that counts are about, where the settings select only some lines or hours."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from simcore.inputs.timetable.trips import Trip
from simcore.names import searchable
from simcore.passengers.service import Service
from simcore.passengers.spreading import Busyness


@dataclass(frozen=True)
class WholeDay:
    """The published trips, of which the settings may select only some lines or hours."""

    trips: Sequence[Trip]
    names: Mapping[str, str]  # of a feed's stops
    is_simulated: bool  # all of it

    @cached_property
    def busyness(self) -> Busyness:
        return Busyness.of(self.trips)

    @cached_property
    def service(self) -> Service:
        return Service.of(self.trips, {s: 0 for trip in self.trips for s in trip.stops})

    def ids_of(self, text: str) -> list[str]:
        return [] if self.is_simulated else self._ids.get(text) or self._ids[searchable(text)]

    @cached_property
    def _ids(self) -> dict[str, list[str]]:
        ids = defaultdict(list)
        for stop in (stops := dict.fromkeys(self.service.stop_of_call)):
            ids[searchable(self.names.get(stop, stop))].append(stop)
        ids.update({stop: [stop] for stop in stops})
        return ids
