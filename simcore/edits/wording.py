"""Edits in a planner's words: stops go by name, and places by the nearest stop."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from simcore.edits.design import AtPoint, place_of
from simcore.edits.edit import Edit
from simcore.edits.light_priority import LightPriority
from simcore.edits.lines import AddLine, Reroute
from simcore.edits.stops import MoveStop, Platform, RemoveStop
from simcore.edits.track import AddTrack, SingleTrack

_NEAR = 500.0  # m from a stop that a place is named after


@dataclass(frozen=True)
class Wording:
    """All are by a stop's id. `titles` tell the platforms of one stop apart, and `names` do not."""

    titles: Mapping[str, str]
    names: Mapping[str, str]
    points: Mapping[str, Sequence[float]]

    def of(self, edit: Edit) -> str:
        has_own_direction = isinstance(edit, AddLine | Reroute | SingleTrack)
        text = edit.describe({**self.titles, **self.names} if has_own_direction else self.titles)
        if not (isinstance(edit, AtPoint | AddTrack | LightPriority) and self.points):
            return text
        point = edit.points[0] if isinstance(edit, AddTrack) else edit.point
        stop = min(self.points, key=lambda each: math.dist(self.points[each], point))
        if math.dist(self.points[stop], point) <= _NEAR:
            for word in ("at", "from"):
                text = text.replace(f"{word} {place_of(*point)}", f"near {self.names[stop]}")
        return text

    def in_short(self, edits: Sequence[Edit]) -> Iterator[str]:
        """The same edit of several platforms of one stop is told once."""
        for _, alike in groupby(edits, lambda edit: edit.describe(self.names)):
            first, *others = group = list(alike)
            stops = {e.stop for e in group if isinstance(e, MoveStop | RemoveStop | Platform)}
            if others and len(stops) == len(group):
                count = f"({len(stops)} platforms)"
                yield first.describe({s: f"{self.names.get(s, s)} {count}" for s in stops})
            else:
                yield from map(self.of, group)
