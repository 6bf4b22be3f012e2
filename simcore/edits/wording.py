"""Edits in a planner's words: stops go by name, and places by the nearest stop."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from simcore.edits.demand import Demand
from simcore.edits.design import AtPoint, place_of
from simcore.edits.edit import Edit
from simcore.edits.light_priority import LightPriority
from simcore.edits.lines import AddLine, Reroute
from simcore.edits.stops import MoveStop, Platform, RemoveStop
from simcore.edits.times import Retime
from simcore.edits.track import AddTrack, SingleTrack
from simcore.names import lines_in_words

_NEAR = 500.0  # m from a stop that a place is named after
_MOST_TIMES = 6  # edits of times that are told one by one


@dataclass(frozen=True)
class Wording:
    """All are by a stop's id. `titles` tell the platforms of one stop apart, and `names` do not."""

    titles: Mapping[str, str]
    names: Mapping[str, str]
    points: Mapping[str, Sequence[float]]

    def of(self, edit: Edit) -> str:
        is_of_whole_stops = isinstance(edit, AddLine | Reroute | Retime | SingleTrack | Demand)
        text = edit.describe({**self.titles, **self.names} if is_of_whole_stops else self.titles)
        if not (isinstance(edit, AtPoint | AddTrack | LightPriority) and self.points):
            return text
        point = edit.points[0] if isinstance(edit, AddTrack) else edit.point
        stop = min(self.points, key=lambda each: math.dist(self.points[each], point))
        if math.dist(self.points[stop], point) <= _NEAR:
            for word in ("at", "from"):
                text = text.replace(f"{word} {place_of(*point)}", f"near {self.names[stop]}")
        return text

    def of_all(self, edits: Sequence[Edit]) -> list[str]:
        """Each on its own, but for edits of times that are too many to read."""
        together, others = _times_together(edits)
        return [*together, *map(self.of, others)]

    def in_short(self, edits: Sequence[Edit]) -> Iterator[str]:
        """Like `of_all`, and the same edit of several platforms of one stop is told once."""
        together, edits = _times_together(edits)
        yield from together
        for _, alike in groupby(edits, lambda edit: edit.describe(self.names)):
            first, *others = group = list(alike)
            stops = {e.stop for e in group if isinstance(e, MoveStop | RemoveStop | Platform)}
            if others and len(stops) == len(group):
                count = f"({len(stops)} platforms)"
                yield first.describe({s: f"{self.names.get(s, s)} {count}" for s in stops})
            else:
                yield from map(self.of, group)


def has_many_times(edits: Sequence[Edit]) -> bool:
    return sum(isinstance(edit, Retime) for edit in edits) > _MOST_TIMES


def _times_together(edits: Sequence[Edit]) -> tuple[list[str], Sequence[Edit]]:
    """One sentence for the edits of times if they are many, and the edits that it leaves out."""
    if not has_many_times(edits):
        return [], edits
    lines = [edit.line for edit in edits if isinstance(edit, Retime)]
    others = [edit for edit in edits if not isinstance(edit, Retime)]
    return [f"{len(lines)} changes to the times of {lines_in_words(lines)}"], others
