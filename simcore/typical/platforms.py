"""Halting places, from the lengths of a map's platforms."""

from collections.abc import Iterator

import numpy as np
import shapely

from simcore.inputs.content import Inputs
from simcore.inputs.osm.tags import LEVEL_HEIGHT
from simcore.operations.day_plan import DayPlan
from simcore.routes.paths import Path
from simcore.routes.stops import PLACE_LENGTH

_BESIDE = 4.0  # m from a platform to the centre line that it serves
_ALONG = 15.0  # m that a stop may be marked beyond its platform's end
_LOOKED_AT = np.arange(-150.0, 150.0)  # m from the stop
_MOST = 3  # nobody walks further to board


def platform_places(inputs: Inputs, day: DayPlan) -> dict[str, int]:
    """The halting places of stops with mapped platforms. A stop's shortest one counts."""
    if not inputs.drawing.platforms or "stop_places" in inputs.settings.network.model_fields_set:
        return {}
    outlines = shapely.STRtree([shapely.LineString(each) for each in inputs.drawing.platforms])
    places: dict[str, int] = {}
    for stop, path, position in _halts(inputs, day):
        if metres := _platform_length(path, position, outlines):
            count = int(np.clip((metres - path.length) // PLACE_LENGTH + 1, 1, _MOST))
            places[stop] = min(places.get(stop, count), count)
    return dict(sorted(places.items()))


def _halts(inputs: Inputs, day: DayPlan) -> Iterator[tuple[str, Path, float]]:
    """Each stop on each of its tracks, with a path that passes the whole of it if any does."""
    halts = {}
    for path in day.network.paths:
        berths = path.itinerary.match.berths
        for call, (stop, berth) in enumerate(zip(path.stops, berths, strict=False)):
            key = inputs.stop_map.resolve(stop), berth.spot
            if key not in halts or 0 < call < len(berths) - 1:
                halts[key] = path, float(path.calls[call])
    return ((stop, *halt) for (stop, _), halt in halts.items())


def _platform_length(path: Path, position: float, outlines: shapely.STRtree) -> float:
    along = path.on_line(position + _LOOKED_AT)
    halt = float(path.on_line(position))
    along = along[(along >= 0) & (along <= path.line.length)]
    points = np.asarray(shapely.points(path.line.at(along)))
    height, longest = path.line.height_at(halt), 0.0
    for outline in outlines.geometries[
        outlines.query(shapely.Point(path.line.at(halt)), "dwithin", _ALONG + _BESIDE)
    ]:
        if abs(outline.coords[0][2] - height) < LEVEL_HEIGHT:
            beside = np.count_nonzero(shapely.dwithin(points, outline, _BESIDE))
            # It is within reach a little beyond both its ends.
            longest = max(longest, beside - _BESIDE)
    return longest
