"""The stops that the other files of a scenario name, which help to read a table."""

from dataclasses import dataclass, replace

from simcore.inputs.drawing import Drawing
from simcore.inputs.trips import Timetable


@dataclass(frozen=True)
class KnownStops:
    """They hint at a code page, tell a grid's stops from its trips, and mend ids."""

    ids: frozenset[str] = frozenset()
    words: frozenset[str] = frozenset()  # the drawing's ids and names, in lower case

    @staticmethod
    def of(drawing: Drawing) -> "KnownStops":
        names = drawing.stop_names
        words = frozenset(word.lower() for word in (*names, *names.values()) if word)
        return KnownStops(frozenset(names), words)

    def with_those_of(self, timetable: Timetable) -> "KnownStops":
        patterns = {trip.stops for trip in timetable.trips}
        return replace(self, ids=self.ids.union(timetable.stops, *patterns))

    def has(self, text: str) -> bool:
        return text.lower() in self.words

    @property
    def letters(self) -> str:
        return "".join(self.words)
