"""Reads the track and the stops of an OpenStreetMap file."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from simcore.findings import Findings, quoted
from simcore.inputs.drawing import Drawing, Mark, Point, Stroke, Trait
from simcore.inputs.files.text import normalised
from simcore.inputs.osm import tags as osm_tags
from simcore.inputs.osm.files import Extract, Tags, Way
from simcore.inputs.osm.lineside import LINESIDE, lit_crossings, platforms
from simcore.inputs.osm.routes import ROUTES, line_ways
from simcore.inputs.osm.ways import distinct_runs, neighbours_in, opened, projected
from simcore.inputs.settings.keys import NetworkSettings

_FLATTEST_DIAMOND = math.radians(8)  # an untagged crossing that is flatter is two switches


@dataclass
class _Piece:
    """Part of a way, from one node that it shares to the next."""

    nodes: list[int]
    tags: Tags
    level: int


def read_osm(content: bytes, settings: NetworkSettings, findings: Findings) -> Drawing:
    kinds = (*settings.railways, "rail")
    extract = opened(content, "railway", kinds, "track", findings, (*ROUTES, *LINESIDE))
    if extract is None:
        return Drawing(findings.file or "", is_map=True)
    own = {n: way for n, way in extract.ways.items() if not is_railway(way.tags, settings)}
    if len(own) == len(extract.ways):
        return drawing_of(extract, settings, findings)
    tramways = replace(extract, ways=own, other_kinds=extract.other_kinds | {"rail"})
    return replace(drawing_of(tramways, settings, findings), railways=extract)


def drawing_of(extract: Extract, settings: NetworkSettings, findings: Findings) -> Drawing:
    crs, points = projected(extract, settings.crs)
    runs = list(distinct_runs(extract, points, findings))
    if not runs:
        _report_no_track(extract, settings, findings)
        return Drawing(findings.file or "", is_map=True)
    neighbours = neighbours_in(runs)
    pieces = [piece for run in runs for piece in _split(run, neighbours)]
    _part_levels(pieces, points, findings)
    _report_assumptions(runs, points, crs, settings, findings)
    return Drawing(
        findings.file or "",
        strokes=list(_strokes(pieces, points, neighbours, settings)),
        stops=list(_stops(extract, points, neighbours, settings.stop_places)),
        switches=list(_switches(extract, points, neighbours)),
        lit_crossings=lit_crossings(extract, runs, points),
        platforms=platforms(extract, points),
        crs=crs,
        is_map=True,
        line_ways=line_ways(extract, points),
    )


def is_railway(tags: Tags, settings: NetworkSettings) -> bool:
    """A main line, which is track only where trams need it."""
    kinds = {kind.strip() for kind in tags.get("railway", "").split(";")}
    return "rail" in kinds and kinds.isdisjoint(settings.railways)


def _split(run: Way, neighbours: dict[int, list[int]]) -> Iterator[_Piece]:
    last = len(run.nodes) - 1
    cuts = [i for i, node in enumerate(run.nodes) if i in (0, last) or len(neighbours[node]) > 2]
    for start, end in pairwise(cuts):
        yield _Piece(run.nodes[start : end + 1], run.tags, osm_tags.level(run.tags))


def _part_levels(pieces: list[_Piece], points: dict[int, Point], findings: Findings) -> None:
    """Lowers a railway by one level where it crosses a tramway with no shared node."""
    lines = np.array([shapely.LineString([points[n] for n in piece.nodes]) for piece in pieces])
    is_tram = np.array([osm_tags.is_tram(piece.tags) for piece in pieces])
    first, second = shapely.STRtree(lines).query(lines, "crosses")
    mixed = ~is_tram[first] & is_tram[second]
    for railway, tramway in zip(first[mixed], second[mixed], strict=True):
        if pieces[railway].level == pieces[tramway].level:
            pieces[railway].level -= 1
            findings.info(
                "map.levels",
                "a railway crosses a tramway with no shared node and no layer tag, and is taken "
                "to pass under it.",
                at=shapely.get_coordinates(lines[railway] & lines[tramway])[0],
            )


def _strokes(
    pieces: list[_Piece],
    points: dict[int, Point],
    neighbours: dict[int, list[int]],
    settings: NetworkSettings,
) -> Iterator[Stroke]:
    untagged_kmh = settings.untagged_speed_kmh
    # Ways that cross at a node meet there, even if one of them goes on to a bridge.
    crossings = {n: p.level for p in pieces for n in p.nodes if len(neighbours[n]) > 3}
    for piece in pieces:
        forward, backward = (
            osm_tags.tagged_kmh(piece.tags, way) or untagged_kmh or osm_tags.usual_kmh(piece.tags)
            for way in ("forward", "backward")
        )
        nodes, direction = piece.nodes, osm_tags.direction(piece.tags)
        traits = _traits(piece.tags, 1, settings), _traits(piece.tags, -1, settings)
        if direction < 0:
            nodes, forward, backward, traits = nodes[::-1], backward, forward, traits[::-1]
        yield Stroke(
            [(*points[n], crossings.get(n, piece.level) * osm_tags.LEVEL_HEIGHT) for n in nodes],
            [0.0] * (len(nodes) - 1),
            forward / 3.6,
            back_limit=backward / 3.6,
            is_one_way=bool(direction),
            traits=traits,
        )


def _traits(tags: Tags, direction: int, settings: NetworkSettings) -> Trait:
    holds = {
        Trait.SERVICE: osm_tags.is_service(tags),
        Trait.RAILWAY: is_railway(tags, settings),
        Trait.ONE_TRACK: tags.get("tracks") == "1",
        Trait.SEVERAL_TRACKS: osm_tags.has_several_tracks(tags),
        Trait.AGAINST_PREFERRED: osm_tags.preferred_direction(tags) == -direction,
    }
    return Trait(sum(trait for trait in holds if holds[trait]))


def _stops(
    extract: Extract, points: dict[int, Point], neighbours: dict[int, list[int]], places: int
) -> Iterator[Mark]:
    for node, tags in sorted(extract.node_tags.items()):
        if node in points and osm_tags.is_stop(tags, node in neighbours):
            name = normalised(tags.get("name", "")).strip() or str(node)
            yield Mark(str(node), name, points[node], places)


def _switches(
    extract: Extract, points: dict[int, Point], neighbours: dict[int, list[int]]
) -> Iterator[Mark]:
    """The nodes that are switches, by their tags or their shape. This makes a crossing a slip."""
    for node, others in neighbours.items():
        tags = extract.node_tags.get(node, {})
        if len(others) > 2 and (
            len(others) % 2
            or osm_tags.is_switch(tags)
            or (
                not osm_tags.is_crossing(tags)
                and _is_flat(points[node], [points[n] for n in others])
            )
        ):
            yield Mark(str(node), str(node), points[node])


def _is_flat(node: Point, neighbours: list[Point]) -> bool:
    """Whether two of the tracks leave the node in all but the same direction."""
    bearings = sorted(math.atan2(y - node[1], x - node[0]) for x, y in neighbours)
    return bool(np.diff(bearings, append=bearings[0] + math.tau).min() < _FLATTEST_DIAMOND)


def _report_no_track(extract: Extract, settings: NetworkSettings, findings: Findings) -> None:
    message = (
        f"the map holds no way with railway={' or '.join(settings.railways)}. Export an area that "
        "has track, with its tags."
    )
    if extract.ways:
        message = (
            "the map's ways come without the positions of their nodes. Export those too; in "
            'Overpass, end the query with "out geom;".'
        )
    elif extract.other_kinds:
        others = ", ".join(map(quoted, sorted(extract.other_kinds)[:12]))
        message += f" To use another kind, name it in network.railways. It has {others}."
    findings.error("map.no_track", message)


def _report_assumptions(
    runs: list[Way],
    points: dict[int, Point],
    crs: str,
    settings: NetworkSettings,
    findings: Findings,
) -> None:
    def km(ways: list[Way]) -> str:
        metres = sum(math.dist(points[a], points[b]) for w in ways for a, b in pairwise(w.nodes))
        return f"{metres / 1000:,.1f} km"

    if not settings.crs:
        findings.info("map.coordinates", f"x and y are metres in the UTM zone {crs}.")
    untagged = [run for run in runs if not osm_tags.tagged_kmh(run.tags, "forward")]
    if untagged and not settings.untagged_speed_kmh:
        findings.info(
            "map.speeds",
            f"{km(untagged)} of the map's {km(runs)} of track have no speed tag. They get "
            f"{osm_tags.TRAM_KMH:g} km/h on tramways, {osm_tags.LIGHT_RAIL_KMH:g} on railways and "
            f"{osm_tags.SIDING_KMH:g} on sidings. To change that, set network.untagged_speed_kmh.",
        )
