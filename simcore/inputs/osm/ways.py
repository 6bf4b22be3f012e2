"""The ways of a map in metres, as both track and roads need them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

import numpy as np

from simcore.findings import Findings, counted, quoted
from simcore.inputs.coordinates import local_crs, to_metres
from simcore.inputs.drawing import Point
from simcore.inputs.osm.files import Extract, MapError, Tag, Way, read_extract

_FARTHEST = 2e6  # m from the middle of the ways, beyond which no projection holds
_LONGEST_CHORD = 50_000.0  # m


def opened(
    content: bytes,
    key: str,
    kinds: Collection[str],
    noun: str,
    findings: Findings,
    extras: Collection[Tag] = (),
) -> Extract | None:
    try:
        extract = read_extract(content, key, kinds, findings, extras)
    except MapError as error:
        findings.error(
            "map.unreadable",
            f"cannot be read as an OpenStreetMap file: {error}. Export it again as .osm, "
            ".osm.pbf or Overpass JSON.",
        )
        return None
    if extract.remark:
        findings.warning(
            "map.incomplete",
            f"Overpass remarks {quoted(extract.remark)}, so {noun} may be missing.",
        )
    return extract


def projected(extract: Extract, stated_crs: str | None) -> tuple[str, dict[int, Point]]:
    known = extract.degrees
    used = [known[node] for way in extract.ways.values() for node in way.nodes if node in known]
    if not used:
        return "", {}
    middle = np.median(used, axis=0)
    crs = stated_crs or local_crs(middle[None])
    xy = to_metres(np.array([middle, *known.values()]), crs).round(3)
    with np.errstate(invalid="ignore"):
        is_near = np.hypot(*(xy[1:] - xy[0]).T) < _FARTHEST
    rows = zip(known, xy[1:].tolist(), is_near, strict=True)
    return crs, {node: (x, y) for node, (x, y), near in rows if near}


def distinct_runs(extract: Extract, points: dict[int, Point], findings: Findings) -> Iterator[Way]:
    """The ways, broken where a node is missing and where another way has the same nodes."""
    first_at: dict[Point, int] = {}
    seen: set[frozenset[int]] = set()
    broken: list[int] = []
    for way in sorted(extract.ways.values(), key=lambda way: way.id):
        if way.tags.get("area") == "yes":
            continue
        nodes = [first_at.setdefault(points[n], n) if n in points else None for n in way.nodes]
        run: list[int] = []
        for a, b in [*((a, b) for a, b in pairwise(nodes) if a != b or a is None), (None, None)]:
            if a is None or b is None or math.dist(points[a], points[b]) > _LONGEST_CHORD:
                broken += [way.id] * (a is not None or b is not None or None in nodes)
            elif frozenset((a, b)) not in seen:
                seen.add(frozenset((a, b)))
                run += [b] if run else [a, b]
                continue
            if run:
                yield Way(way.id, run, way.tags)
            run = []
    if broken and seen:
        findings.warning(
            "map.missing_nodes",
            f"{counted(len(set(broken)), 'way')}, such as {broken[0]}, name nodes that are missing "
            "or far astray, and are broken there. Export the map with complete ways.",
        )


def neighbours_in(runs: list[Way]) -> dict[int, list[int]]:
    neighbours = defaultdict(list)
    for run in runs:
        for a, b in pairwise(run.nodes):
            neighbours[a].append(b)
            neighbours[b].append(a)
    return dict(neighbours)
