"""Makes one track of lines that lie on top of each other, as where each route has its own."""

from collections.abc import Iterator

import numpy as np
import shapely

from simcore.findings import Findings
from simcore.inputs.gis.layers import Line
from simcore.inputs.osm import tags as osm_tags

ON_TOP = 1.0  # m between lines that were drawn one by one; two tracks are 2.5 m apart or more

# Each is a distance, and for how long lines must keep within it. The branches of a switch part
# sooner. Exact copies go first, so that they end at the very point where they part.
_PASSES = ((0.02, 3.0), (ON_TOP, 40.0))
_SPECK = 0.05  # m


def without_overlaps(lines: list[Line], findings: Findings) -> list[Line]:
    """The first line keeps a shared stretch, and the others are cut off beside it."""
    lines = sorted(lines, key=_precedence)
    before = sum(line.shape.length for line in lines)
    for distance, shortest in _PASSES:
        lines = _merged(lines, distance, shortest)
    if (doubled := before - sum(line.shape.length for line in lines)) > 50:
        findings.info(
            "gis.shared_track",
            f"{doubled / 1000:,.1f} km of lines lie within {ON_TOP:g} m of others, and share "
            "their track.",
        )
    return lines


def _precedence(line: Line) -> tuple[bool, bool, float]:
    return osm_tags.is_service(line.tags), bool(osm_tags.direction(line.tags)), -line.shape.length


def _merged(lines: list[Line], distance: float, shortest: float) -> list[Line]:
    tree = shapely.STRtree([line.shape for line in lines])
    kept: list[list[Line]] = []
    for number, line in enumerate(lines):
        near = [n for n in tree.query(line.shape, "dwithin", distance) if n < number]
        level = osm_tags.level(line.tags)
        others = [each for n in near for each in kept[n] if osm_tags.level(each.tags) == level]
        if not others:
            kept.append([line])
            continue
        band = shapely.union_all(shapely.buffer([other.shape for other in others], distance))
        shared = [
            piece
            for piece in _pieces(line.shape & band)
            if piece.length >= min(shortest, line.shape.length - 1e-6) and line.shape.length > 3
        ]
        for piece in shared:
            _open_both_ways(others, Line(piece, line.tags), distance)
        kept.append([Line(rest, line.tags) for rest in _without(line.shape, shared)])
    return [line for pieces in kept for line in pieces]


def _without(
    line: shapely.LineString, shared: list[shapely.LineString]
) -> list[shapely.LineString]:
    if not shared:
        return [line]
    rest = line - shapely.union_all(shapely.buffer(shared, 1e-4))
    return [piece for piece in _pieces(rest) if piece.length > _SPECK]


def _pieces(shape: shapely.Geometry) -> Iterator[shapely.LineString]:
    """The shape's lines, merged where they touch, each in its original direction."""
    lines = [each for each in shapely.get_parts(shape) if each.length]
    return iter(
        shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines), directed=True))
    )


def _open_both_ways(others: list[Line], shared: Line, distance: float) -> None:
    """Makes a one-way line two-way if it now also carries the opposite direction."""
    middle = shared.shape.length / 2
    points = shapely.line_interpolate_point(shared.shape, [middle - 0.5, middle + 0.5])
    for other in others:
        if (own := osm_tags.direction(other.tags)) and other.shape.dwithin(points[0], distance):
            along = np.diff(shapely.line_locate_point(other.shape, points))[0]
            if np.sign(along) * osm_tags.direction(shared.tags) != own:
                other.tags["oneway:tram"] = "no"
