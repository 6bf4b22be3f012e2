"""The layers of a comparison's map for the track and the stops that only one side has."""

from collections.abc import Iterator

import shapely

from simcore.atlas.outline import Outline
from simcore.atlas.shapes import Line
from simcore.charts.figure import Json
from simcore.charts.plan_view import lines, markers

_NEW, _REMOVED = "#12966d", "#b455a0"
_SAME_TRACK = 2.0  # m; each side's outline may be a metre off
_SHORTEST = 10.0  # m


def design_changes(base: Outline, variant: Outline) -> Iterator[Json]:
    sides = ("New", _NEW, variant, base), ("Removed", _REMOVED, base, variant)
    for word, colour, own, other in sides:
        if track := _only_in(own.track, other.track):
            yield lines(track, colour, 4, name=f"{word} track")
        if stops := [stop for key, stop in own.stops.items() if key not in other.stops]:
            points, tips = zip(*((s.point, f"{s.name}\n{word} stop") for s in stops), strict=True)
            name = f"{word} stops ({len(stops)})"
            yield markers(points, tips, colour, 16, symbol="ring", width=3, name=name)


def _only_in(own: list[Line], other: list[Line]) -> list[Line]:
    """A new switch cuts old track in two, so pieces are compared by where they lie."""
    mine, theirs = ({tuple(line) for line in track} for track in (own, other))
    near = shapely.MultiLineString(sorted(theirs - mine)).buffer(_SAME_TRACK, quad_segs=2)
    rest = [shapely.LineString(line).difference(near) for line in sorted(mine - theirs)]
    parts = (part for each in rest for part in shapely.get_parts(each) if part.length >= _SHORTEST)
    return [[(round(x, 2), round(y, 2)) for x, y in part.coords] for part in parts]
