"""What the other files of a scenario name, which helps to read a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from simcore.inputs.drawing import Drawing
from simcore.inputs.timetable.trips import Timetable


@dataclass(frozen=True)
class KnownNames:
    """Ids and names that help to guess a code page, tell stops from trips, and mend ids."""

    ids: Mapping[str, set[str]] = field(default_factory=dict)  # by what they are the ids of
    stop_words: frozenset[str] = frozenset()  # the drawing's ids and names, in lower case

    @staticmethod
    def of(drawing: Drawing) -> "KnownNames":
        names = drawing.stop_names
        ids = {"stop": set(names), "switch": {switch.id for switch in drawing.switches}}
        return KnownNames(ids, frozenset(w.lower() for w in (*names, *names.values()) if w))

    def with_those_of(self, timetable: Timetable) -> "KnownNames":
        trips = timetable.trips
        ids = {
            "stop": self.ids["stop"].union(timetable.stops, *{trip.stops for trip in trips}),
            "line": {trip.line for trip in trips},
            "route": {trip.route for trip in trips},
            "vehicle_type": {trip.vehicle_type for trip in trips} - {""},
        }
        return replace(self, ids={**self.ids, **ids})

    def is_a_stop(self, text: str) -> bool:
        return text.lower() in self.stop_words

    def has(self, text: str) -> bool:
        """Whether anything has this id, or any stop this name."""
        return self.is_a_stop(text) or any(text in ids for ids in self.ids.values())

    @property
    def letters(self) -> str:
        return "".join(self.stop_words)
