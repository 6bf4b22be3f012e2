"""Brings layers from any coordinate system into one that counts in true metres.

pyproj is imported where it is used, since most scenarios never need it.
"""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.findings import Findings, counted, quoted
from simcore.inputs.coordinates import DEGREES, local_crs, to_metres, transformed
from simcore.inputs.gis.layers import Feature, Layer

if TYPE_CHECKING:
    import pyproj

_WIDEST_DEGREES = 5.0  # of a network; small numbers that spread further are a drawing's own
_FARTHEST = 1e6  # m from the middle of the track
_NOWHERE = 1e12  # m; stands for a point that cannot be projected
_LARGEST_SCALE_ERROR = 0.002  # UTM has half of this, and Web Mercator 0.5 in Europe
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|_GRIDS|(grids|init|file|model)\s*=(?!@null\b)", re.I)


def located(layers: list[Layer], stated_crs: str | None, findings: Findings) -> list[Layer]:
    """The layers whose coordinate system is known, or can be told, each with that system."""
    known = {layer: layer.crs for layer in layers if _bears_out(layer)}
    projected = {crs for crs in known.values() if crs and _parsed(crs).is_projected}
    fallback = stated_crs or (projected.pop() if len(projected) == 1 else None)
    systems = [known.get(each) or _assumed(each, fallback, findings) for each in layers]
    return [replace(each, crs=crs) for each, crs in zip(layers, systems, strict=True) if crs]


def counts_in_feet(layer: Layer) -> bool:
    return "foot" in _parsed(layer.crs or DEGREES).axis_info[0].unit_name.lower()


def working_crs(layer: Layer, stated_crs: str | None, findings: Findings) -> str:
    """The stated system or the layer's own, if lengths are true in it, and otherwise UTM."""
    own = _parsed(layer.crs or DEGREES)
    middle = transformed(np.median(_points(layer), axis=0), layer.crs or DEGREES, DEGREES)
    is_metric = own.is_projected and own.axis_info[0].unit_conversion_factor == 1
    code = own.to_epsg() if is_metric else None
    offered = filter(None, [stated_crs, f"EPSG:{code}" if code else None])
    crs = next((each for each in offered if _is_true(each, middle[0])), None) or local_crs(middle)
    if crs != stated_crs:
        why = f" Lengths in {stated_crs} are not true here." if stated_crs else ""
        findings.info("map.coordinates", f"x and y are metres in {crs}.{why}")
    return crs


def in_metres(layers: list[Layer], crs: str, findings: Findings) -> list[Layer]:
    """Projects the layers, and drops features far from the middle of the first one."""
    moved = [_moved(layer, crs) for layer in layers]
    middle = np.median(_points(moved[0]), axis=0)
    return [_near(layer, middle, findings.about(layer.file)) for layer in moved]


def _assumed(layer: Layer, fallback: str | None, findings: Findings) -> str | None:
    findings, subject = findings.about(layer.file), f"layer {quoted(layer.name)}"
    crs = DEGREES if _could_be_degrees(_points(layer)) else fallback
    if crs and _bears_out(replace(layer, crs=crs)):
        findings.info(
            "gis.assumed_crs",
            f"{subject} states no coordinate system that fits it, and is read in "
            f"{quoted(_parsed(crs).name)}.",
        )
        return crs
    x, y = _points(layer)[0]
    remedy = 'Name it in network.crs, like "EPSG:2178", or add a shapefile\'s .prj.'
    if _could_be_degrees(_points(layer)[:, ::-1]):
        remedy = "If they are degrees, export it with the longitude first."
    findings.error(
        "gis.needs_crs",
        f"{subject} has coordinates like {x:.8g}, {y:.8g}, and their system is not known. {remedy}",
    )
    return None


def _bears_out(layer: Layer) -> bool:
    """Whether the layer states a system, and its coordinates can be in that one."""
    import pyproj

    if not layer.crs or _NAMES_A_FILE.search(layer.crs):
        return False
    points = _points(layer)
    try:
        crs = _parsed(layer.crs)
        middle = transformed(np.median(points, axis=0), layer.crs, DEGREES)
    except (pyproj.exceptions.ProjError, ValueError):
        return False
    is_on_earth = bool(np.isfinite(middle).all() and (np.abs(middle) <= (180, 90)).all())
    return is_on_earth and _could_be_degrees(points) == crs.is_geographic


def _could_be_degrees(points: Floats) -> bool:
    low, high = np.quantile(points, (0.25, 0.75), axis=0, method="nearest")
    return bool((np.abs([low, high]) <= (180, 90)).all() and (high - low < _WIDEST_DEGREES).all())


def _is_true(crs: str, middle: Floats) -> bool:
    """Whether a step east and one north keep their lengths, and left stays left."""
    import pyproj

    step, (longitude, latitude) = 100.0, middle
    ends = pyproj.Geod(ellps="WGS84").fwd([longitude] * 2, [latitude] * 2, [90, 0], [step] * 2)
    points = to_metres(np.vstack([middle, np.column_stack(ends[:2])]), crs)
    if not np.isfinite(points).all():
        return False
    steps = (points[1:] - points[0]) / step
    return bool(np.abs(np.hypot(*steps.T) - 1).max() < _LARGEST_SCALE_ERROR < np.linalg.det(steps))


def _parsed(crs: str) -> "pyproj.CRS":
    import pyproj

    return pyproj.CRS(crs)


def _points(layer: Layer) -> Floats:
    """The layer's finite coordinates, or stand-ins if it has none."""
    points = shapely.get_coordinates([feature.shape for feature in layer.features])
    is_finite = np.isfinite(points).all(axis=1)
    return points[is_finite] if is_finite.any() else np.nan_to_num(points)


def _moved(layer: Layer, crs: str) -> Layer:
    """The layer projected to `crs`, with its heights unchanged."""
    shapes = np.array([feature.shape for feature in layer.features])
    points = shapely.get_coordinates(shapes, include_z=True)
    moved = to_metres(points[:, :2], crs, layer.crs or DEGREES)
    points[:, :2] = np.where(np.isfinite(moved), moved, _NOWHERE)
    rows = zip(shapely.set_coordinates(shapes, points), layer.features, strict=True)
    return replace(layer, features=[Feature(shape, each.attributes) for shape, each in rows])


def _near(layer: Layer, middle: Floats, findings: Findings) -> Layer:
    bounds = shapely.bounds([feature.shape for feature in layer.features])
    is_near = np.abs(bounds - np.tile(middle, 2)).max(axis=1) < _FARTHEST
    if not is_near.all():
        findings.warning(
            "gis.astray",
            f"left out {counted(int((~is_near).sum()), 'feature')} of layer {quoted(layer.name)} "
            f"with points over {_FARTHEST / 1000:,.0f} km from the track. Check their coordinates, "
            "and the layer's coordinate system.",
        )
    return replace(
        layer, features=[f for f, near in zip(layer.features, is_near, strict=True) if near]
    )
