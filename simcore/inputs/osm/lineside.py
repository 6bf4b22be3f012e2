"""What a map has beside the track: crossings with traffic lights, and platforms."""

from collections.abc import Iterator, Sequence

import numpy as np
import scipy
import shapely

from simcore.arrays import Floats
from simcore.groups import connected_groups
from simcore.inputs.drawing import LitCrossing, Point, Point3
from simcore.inputs.osm import tags as osm_tags
from simcore.inputs.osm.files import Extract, Tags, Way

LINESIDE = (
    *(("highway", "traffic_signals"), ("crossing", "traffic_signals"), ("crossing:signals", "yes")),
    *(("railway", "platform"), ("railway", "platform_edge"), ("public_transport", "platform")),
)

_SAME_STREET = 10.0  # m from a road's signal to a tramway that it holds too
_SIGNAL_REACH = 30.0  # m from a signal to the level crossing that it guards
_ONE_CROSSING = 45.0  # m between its points


def lit_crossings(
    extract: Extract, runs: Sequence[Way], points: dict[int, Point]
) -> list[LitCrossing]:
    """The crossings with traffic lights, whose road crosses the track or carries it."""
    tags = {node: each for node, each in sorted(extract.node_tags.items()) if node in points}
    signals = [node for node in tags if _is_signal(tags[node])]
    if not signals:
        return []
    heights = {node: _height(run.tags) for run in runs for node in run.nodes}
    nearest_signal = scipy.spatial.KDTree([points[node] for node in signals])
    lit: list[tuple[Point3, bool]] = []
    for node in (node for node in tags if node in heights and not _has_right_of_way(tags[node])):
        is_guarded = nearest_signal.query(points[node])[0] <= _SIGNAL_REACH
        if _is_signal(tags[node]) or (is_guarded and _is_road_crossing(tags[node])):
            lit.append(((*points[node], heights[node]), _is_for_vehicles(tags[node])))
    beside = [points[n] for n in signals if n not in heights and _is_for_vehicles(tags[n])]
    lit += [(point, True) for point in _on_tramways(beside, runs, points)]
    return list(_gathered(lit))


def platforms(extract: Extract, points: dict[int, Point]) -> list[Floats]:
    outlines = (
        [(*points[node], _height(way.tags)) for node in way.nodes if node in points]
        for _, way in sorted(extract.extra_ways.items())
        if _is_platform(way.tags)
    )
    return [np.array(outline) for outline in outlines if len(outline) > 1]


def _on_tramways(
    signals: Sequence[Point], runs: Sequence[Way], points: dict[int, Point]
) -> Iterator[Point3]:
    streets = [run for run in runs if osm_tags.is_tram(run.tags) and not _height(run.tags)]
    if not (signals and streets):
        return
    lines = shapely.STRtree([shapely.LineString([points[n] for n in s.nodes]) for s in streets])
    places = np.asarray(shapely.points(signals))
    signal, line = lines.query_nearest(places, _SAME_STREET, all_matches=False)
    gaps = shapely.shortest_line(lines.geometries[line], places[signal])
    yield from ((x, y, 0.0) for x, y in shapely.get_coordinates(gaps)[::2].tolist())


def _gathered(lit: Sequence[tuple[Point3, bool]]) -> Iterator[LitCrossing]:
    if not lit:
        return
    points, is_road = (np.array(column) for column in zip(*lit, strict=True))
    pairs = scipy.spatial.KDTree(points[:, :2]).query_pairs(_ONE_CROSSING, output_type="ndarray")
    groups = connected_groups(len(points), pairs)
    for group in np.unique(groups):
        yield LitCrossing(points[groups == group], bool(is_road[groups == group].any()))


def _height(tags: Tags) -> float:
    return osm_tags.level(tags) * osm_tags.LEVEL_HEIGHT


def _is_signal(tags: Tags) -> bool:
    for_people = tags.get("crossing") == "traffic_signals" or tags.get("crossing:signals") == "yes"
    return for_people or tags.get("highway") == "traffic_signals" or _is_tram_signal(tags)


def _is_tram_signal(tags: Tags) -> bool:
    """The white bars that German tramways have in place of red and green."""
    return tags.get("railway:signal:main", "").endswith("BOStrab:f")


def _is_road_crossing(tags: Tags) -> bool:
    return "level_crossing" in tags.get("railway", "")


def _is_for_vehicles(tags: Tags) -> bool:
    is_at_junction = tags.get("traffic_signals") not in ("crossing", "pedestrian_crossing")
    is_road_signal = tags.get("highway") == "traffic_signals" and is_at_junction
    return is_road_signal or _is_tram_signal(tags) or _is_road_crossing(tags)


def _has_right_of_way(tags: Tags) -> bool:
    """Barriers and warning lights stop the others, and never the tram."""
    has_warning = tags.get("crossing:light") == "yes" and not _is_signal(tags)
    return has_warning or tags.get("crossing:barrier", "no") != "no"


def _is_platform(tags: Tags) -> bool:
    is_for_trams = "yes" in (tags.get("tram"), tags.get("light_rail"))
    return tags.get("railway") in ("platform", "platform_edge") or (
        is_for_trams and tags.get("public_transport") == "platform"
    )
