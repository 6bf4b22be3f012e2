"""The streets and the water of an OpenStreetMap file, which are only ever looked at."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
import shapely

from simcore.findings import Findings
from simcore.inputs.coordinates import to_metres
from simcore.inputs.osm.files import Extract, MapError, Way, read_extract

Box = tuple[float, float, float, float]  # west, south, east and north, in metres
Steps = list[int]  # x and y of a line's start, and then of each step, in whole metres

_MAIN = ("motorway", "trunk", "primary", "secondary", "tertiary")
_ROADS = (*_MAIN, *(f"{kind}_link" for kind in _MAIN))
_STREETS = ("residential", "unclassified", "living_street", "pedestrian")
_RIVERS = (("waterway", "river"), ("waterway", "canal"))
_WATERS = (("natural", "water"), ("waterway", "riverbank"))
_VALUES = "|".join([*_ROADS, *_STREETS, *(value for _, value in _RIVERS + _WATERS)])
_IN_XML = re.compile(f"""v=["'](?:{_VALUES})["']""".encode())
_LARGEST_PACKED, _LARGEST_PLAIN = 20 << 20, 200 << 20  # bytes; a region's streets take minutes
_DETAIL = 2.0  # m
_SMALLEST_WATER = 400.0  # m²
MOST_POINTS = 50_000


@dataclass(frozen=True)
class Surroundings:
    """Each of `waters` is an outline, and then those of its islands."""

    waters: list[list[Steps]] = field(default_factory=list)
    rivers: list[Steps] = field(default_factory=list)
    streets: list[Steps] = field(default_factory=list)
    roads: list[Steps] = field(default_factory=list)


def may_have_surroundings(content: bytes) -> bool:
    """A quick look, which spares a second reading of plain XML that holds only tramways."""
    start = content[:64].lstrip(b"\xef\xbb\xbf \t\r\n")[:1]
    if len(content) > (_LARGEST_PLAIN if start in (b"<", b"{") else _LARGEST_PACKED):
        return False
    if start != b"<":
        return True
    for tag in _IN_XML.finditer(content):
        way = content.rfind(b"<way", 0, tag.start())
        if way >= 0 and b"railway" not in content[way : content.find(b"</way>", way)]:
            return True
    return False


def read_surroundings(content: bytes, crs: str, box: Box) -> Surroundings:
    """What lies in the box. Of more than `MOST_POINTS`, side streets go first, from the edge in."""
    try:
        extract = read_extract(
            content, "highway", (*_ROADS, *_STREETS), Findings(), _RIVERS + _WATERS, _WATERS
        )
    except MapError:  # the readers of the track and the roads say what is wrong with a file
        return Surroundings()
    streets = [way for way in extract.ways.values() if "railway" not in way.tags]
    rivers = [w for w in extract.extra_ways.values() if _has(w, _RIVERS) and "tunnel" not in w.tags]
    groups = [
        _waters(extract, crs),
        _joined(extract, rivers, crs),
        _joined(extract, (way for way in streets if way.tags["highway"] in _ROADS), crs),
        _joined(extract, (way for way in streets if way.tags["highway"] not in _ROADS), crs),
    ]
    kept, room, frame = [], MOST_POINTS, shapely.box(*box)
    for shapes, share in zip(groups, (0.25, 0.1, 0.7, 1.0), strict=True):
        parts = shapely.get_parts(shapely.simplify(shapely.intersection(shapes, frame), _DETAIL))
        parts = parts[shapely.length(parts) > _DETAIL]
        parts = parts[np.argsort(shapely.distance(parts, frame.centroid), kind="stable")]
        kept.append(parts[np.cumsum(shapely.get_num_coordinates(parts)) <= room * share])
        room -= int(shapely.get_num_coordinates(kept[-1]).sum())
    waters = kept[0][shapely.area(kept[0]) >= _SMALLEST_WATER]
    lines = ([_steps(line) for line in kept[group]] for group in (1, 3, 2))
    return Surroundings([[*map(_steps, shapely.get_rings(each))] for each in waters], *lines)


def _has(way: Way, tags: Iterable[tuple[str, str]]) -> bool:
    return any(way.tags.get(key) == value for key, value in tags)


def _waters(extract: Extract, crs: str) -> np.ndarray:
    """An outline that the file's edge cuts open gives no area."""
    ways = extract.extra_ways
    outlines = [[way] for way in ways.values() if _has(way, _WATERS)] + [
        [ways[number] for _, kind, number in relation.members if kind == "w" and number in ways]
        for relation in extract.relations.values()
    ]
    areas = [
        shapely.build_area(shapely.multilinestrings(_joined(extract, o, crs))) for o in outlines
    ]
    return np.asarray(shapely.make_valid(np.array(areas, dtype=object)))


def _joined(extract: Extract, ways: Iterable[Way], crs: str) -> np.ndarray:
    """The ways as few lines. Nodes that the file lacks part a way, and are not cut across."""
    degrees, runs = extract.degrees, []
    for way in ways:
        runs += [
            [degrees[n] for n in run]
            for known, run in groupby(way.nodes, degrees.__contains__)
            if known
        ]
    if not (runs := [run for run in runs if len(run) > 1]):
        return np.array([], dtype=object)
    points = to_metres(np.array([point for run in runs for point in run]), crs)
    owners = np.arange(len(runs)).repeat([len(run) for run in runs])
    lines = np.asarray(shapely.linestrings(np.nan_to_num(points, posinf=0), indices=owners))
    lines = np.delete(lines, owners[~np.isfinite(points).all(axis=1)])
    return np.asarray(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines))))


def _steps(line: shapely.Geometry) -> Steps:
    points = shapely.get_coordinates(line).round().astype(int)
    return list(np.diff(points, axis=0, prepend=0).ravel().tolist())
