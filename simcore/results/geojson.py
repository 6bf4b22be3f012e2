"""The understood network as GeoJSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from simcore.arrays import Floats
from simcore.atlas.junctions import name_junctions
from simcore.atlas.stretches import stretches_of
from simcore.atlas.survey import route_shapes, shown_stops
from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.coordinates import to_degrees
from simcore.operations.day_plan import DayPlan

_Feature = tuple[Floats, dict[str, Any]]


def network_geojson(day: DayPlan, inputs: Inputs, findings: Findings) -> dict[str, Any]:
    """In degrees where the coordinate system is known, and otherwise in the drawing's metres."""
    shapes, properties = zip(*_features(day, inputs, findings), strict=True)
    points, crs = np.concatenate(shapes), inputs.drawing.crs
    points = to_degrees(points, crs).round(7) if crs else points.round(3)
    parts = np.split(points, np.cumsum([len(shape) for shape in shapes[:-1]]))
    return {
        "type": "FeatureCollection",
        "units": "degrees" if crs else "metres",
        "features": [
            {"type": "Feature", "geometry": _geometry(part), "properties": each}
            for part, each in zip(parts, properties, strict=True)
        ],
    }


def _geometry(points: Floats) -> dict[str, Any] | None:
    if not np.isfinite(points).all():
        return None
    if len(points) == 1:
        return {"type": "Point", "coordinates": points[0].tolist()}
    return {"type": "LineString", "coordinates": points.tolist()}


def _features(day: DayPlan, inputs: Inputs, findings: Findings) -> Iterator[_Feature]:
    tags: dict[str, Any]
    for each in stretches_of(day.network.track):
        tags = {"kmh": each.kmh, "one_way": each.is_one_way, "height": each.height}
        yield each.points[:, :2], {"kind": "track", **tags}
    for stop in shown_stops(day, inputs):
        tags = {"id": stop.id, "name": stop.name, "places": stop.places}
        yield np.array([stop.point]), {"kind": "stop", **tags}
    for switch in day.network.track.switches:
        yield np.array([switch.point]), {"kind": "switch", "id": switch.id}
    for junction in name_junctions(day)[0]:
        tags = {"type": junction.type, "name": junction.name}
        yield np.array([junction.point]), {"kind": "junction", **tags}
    for route in route_shapes(day):
        tags = {"route": route.name, "line": route.line, "trips": route.trips}
        yield np.array(route.points)[:, :2], {"kind": "route", **tags}
    for road in day.roads.roads.sections if day.roads else ():
        tags = {"id": road.id, "name": road.name, "lanes": road.lanes, "exit": road.is_exit}
        yield np.array(road.points), {"kind": "road", "kmh": round(road.speed * 3.6, 1), **tags}
    for finding in findings:
        if finding.x is not None:
            tags = {"severity": finding.severity, "code": finding.code, "message": finding.message}
            yield np.array([(finding.x, finding.y)]), {"kind": "finding", **tags}
