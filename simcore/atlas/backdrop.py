"""What lies behind a scenario's maps: its map file's streets and water, and its place on earth."""

import json
from collections.abc import Mapping

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.coordinates import to_degrees
from simcore.inputs.osm.files import is_osm
from simcore.inputs.osm.surroundings import Box, may_have_surroundings, read_surroundings
from simcore.scenario.scenario import Draft, Scenario

_AROUND = 2000  # m of surroundings beyond the network
_GRID = 1000  # m; a variant with a little more track then shares its base's surroundings
_TILED = 20_000  # m beyond those
_FARTHEST_LATITUDE = 85.0  # that tiles reach
_POWERS = [(across, down) for across in range(4) for down in range(4 - across)]


def backdrop(scenario: Scenario | Draft, *, for_tiles: bool = False) -> str:
    """The JSON that `charts/static/map/backdrop.js` reads, or nothing. It holds no user's text."""
    inputs, day = scenario.inputs, scenario.day
    crs = inputs and (inputs.drawing.crs or (inputs.roads and inputs.roads.crs))
    if not inputs or not day or not crs:
        return ""
    maps = [
        each
        for each in scenario.recipe.files.values()
        if is_osm(each) and may_have_surroundings(each)
    ]
    if not maps and not for_tiles:
        return ""
    lines = [edge.xy for edge in day.network.track.edges]
    if not lines and inputs.roads:
        lines = [np.array(section.points) for section in inputs.roads.sections]
    if not lines:
        return ""
    box, parts = _box_around(np.concatenate(lines)), {}
    if maps:
        found = scenario.cache.on_disk(read_surroundings)(max(maps, key=len), crs, box)
        parts = {name: shapes for name, shapes in vars(found).items() if shapes}
    if for_tiles and (fit := mercator_fit(crs, box)):
        parts["mercator"] = fit
    return json.dumps(parts, separators=(",", ":")) if parts else ""


def mercator_fit(crs: str, box: Box) -> Mapping[str, object] | None:
    """Cubics between metres and web Mercator, so that a page needs no library of projections.

    Mercator's x and y go from 0 to 1, from the north-west. None if `crs` cannot hold the box.
    """
    low, high = np.array(box[:2]) - _TILED, np.array(box[2:]) + _TILED
    metres = np.stack(np.meshgrid(*np.linspace(low, high, 9).T), axis=-1).reshape(-1, 2)
    longitude, latitude = to_degrees(metres, crs).T
    if not (np.abs(latitude) < _FARTHEST_LATITUDE).all() or np.ptp(longitude) > 180:
        return None
    up = np.arcsinh(np.tan(np.radians(latitude))) / (2 * np.pi)
    world = np.column_stack([0.5 + longitude / 360, 0.5 - up])
    return {"toWorld": _cubic(metres, world), "toMetres": _cubic(world, metres)}


def _cubic(given: Floats, wanted: Floats) -> dict[str, object]:
    """A term has two powers, and factors for x and y. It holds within `reach` of `centre`."""
    centre, reach = given.mean(axis=0), np.ptp(given, axis=0) / 2
    x, y = ((given - centre) / reach).T
    factors = np.linalg.lstsq(np.column_stack([x**i * y**j for i, j in _POWERS]), wanted)[0]
    terms = [(*powers, *row) for powers, row in zip(_POWERS, factors.tolist(), strict=True)]
    return {"centre": centre.tolist(), "reach": reach.tolist(), "terms": terms}


def _box_around(points: Floats) -> Box:
    west, south = (np.floor((points.min(axis=0) - _AROUND) / _GRID) * _GRID).tolist()
    east, north = (np.ceil((points.max(axis=0) + _AROUND) / _GRID) * _GRID).tolist()
    return west, south, east, north
