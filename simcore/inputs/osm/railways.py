"""A map's main lines, by which a tram-train goes on where the tramway ends."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from simcore.findings import Findings
from simcore.inputs.coordinates import to_metres
from simcore.inputs.drawing import Drawing
from simcore.inputs.osm.files import Way
from simcore.inputs.osm.reading import drawing_of, is_railway
from simcore.inputs.settings.keys import NetworkSettings


def with_railways(
    drawing: Drawing, areas: NDArray[Any], settings: NetworkSettings
) -> Drawing | None:
    """The drawing plus the main lines in these areas that its track leads onto, or None."""
    if not (extract := drawing.railways) or not drawing.crs or not len(areas):
        return None
    own, railways = {}, []
    for way in extract.ways.values():
        if not is_railway(way.tags, settings):
            own[way.id] = way
        elif len(nodes := [node for node in way.nodes if node in extract.degrees]) > 1:
            railways.append(replace(way, nodes=nodes))
    if not railways:
        return None
    degrees = np.array([extract.degrees[node] for way in railways for node in way.nodes])
    owners = np.repeat(np.arange(len(railways)), [len(way.nodes) for way in railways])
    lines = shapely.linestrings(np.nan_to_num(to_metres(degrees, drawing.crs)), indices=owners)
    inside = np.unique(shapely.STRtree(np.asarray(lines)).query(areas, "intersects")[1])
    reached = _reached([railways[n] for n in inside], {n for w in own.values() for n in w.nodes})
    if not reached:
        return None
    ways = own | {number: extract.ways[number] for number in reached}
    in_place = settings.model_copy(update={"crs": drawing.crs})
    return drawing_of(replace(extract, ways=ways), in_place, Findings())


def _reached(ways: list[Way], nodes: set[int]) -> set[int]:
    """The ids of the ways that connect to these nodes, by one another."""
    ways_at = defaultdict(list)
    for way in ways:
        for node in way.nodes:
            ways_at[node].append(way)
    reached, waiting = set(), list(nodes & ways_at.keys())
    while waiting:
        for way in ways_at.pop(waiting.pop(), ()):
            if way.id not in reached:
                reached.add(way.id)
                waiting += way.nodes
    return reached
