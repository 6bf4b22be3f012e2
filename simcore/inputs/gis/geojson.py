"""Reads GeoJSON. GDAL is not used, since it would fetch a `crs` that is given as a link."""

import json
import re
from collections.abc import Iterator
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from simcore.findings import Findings
from simcore.inputs.files.text import decode
from simcore.inputs.gis.layers import AREAS, LINES, POINTS, Feature, GisError, Layer, features_of

_START = re.compile(r'\s*\{.*"(features|coordinates|geometry)"\s*:', re.DOTALL)
_TYPE = re.compile(rb'"(?:Multi)?(Point|LineString|Polygon)"')
_KINDS = {b"Point": POINTS, b"LineString": LINES, b"Polygon": AREAS}
_EPSG = re.compile(r"EPSG\b.*?(\d{4,6})(/\w*/?)?$", re.IGNORECASE)


def is_geojson(content: bytes) -> bool:
    return _START.match(decode(content[:8192], Findings())) is not None


def kinds_in(content: bytes) -> set[int]:
    return {_KINDS[name] for name in _TYPE.findall(content.replace(b"\0", b""))}  # UTF-16 too


def read_geojson(file: str, name: str, content: bytes, findings: Findings) -> Layer:
    try:
        document = json.loads(decode(content, findings))
        return Layer(file, name, list(_features(document)), _crs(document))
    except json.JSONDecodeError as error:
        raise GisError(
            f"its JSON is broken at line {error.lineno}, column {error.colno}. Export it again"
        ) from error
    except (TypeError, AttributeError, ValueError, RecursionError) as error:
        raise GisError("it is not laid out as GeoJSON. Export it again") from error


def _features(document: dict[str, Any]) -> Iterator[Feature]:
    for number, feature in enumerate(document.get("features", [document]), 1):
        values = dict(feature.get("properties") or {})
        if isinstance(values.get("tags"), dict):  # as osmtogeojson nests them
            values |= values.pop("tags")
        try:
            shape = _shape(feature if "coordinates" in feature else feature.get("geometry"))
        except (KeyError, TypeError, ValueError, OverflowError, shapely.GEOSException) as error:
            raise GisError(f"feature {number} has a broken geometry. Mend or remove it") from error
        yield from features_of(shape, {"@id": feature.get("id")} | values)


def _shape(geometry: dict[str, Any] | None) -> BaseGeometry | None:
    if not geometry:
        return None
    kind = geometry["type"]
    if kind == "GeometryCollection":
        return shapely.GeometryCollection([_shape(each) for each in geometry["geometries"]])
    coordinates = geometry["coordinates"]
    if not coordinates:
        return None
    if kind.startswith("Multi"):
        parts = [_shape({"type": kind[5:], "coordinates": each}) for each in coordinates]
        return shapely.GeometryCollection(parts)
    rows = {"Point": [coordinates], "LineString": coordinates, "Polygon": coordinates[0]}[kind]
    width = 3 if all(len(row) > 2 and row[2] is not None for row in rows) else 2
    points = [[float(value) for value in row[:width]] for row in rows]
    if kind == "Point":
        return shapely.Point(points[0])
    if kind == "Polygon":
        return shapely.Polygon(points)
    return shapely.LineString(points) if len(points) > 1 else None


def _crs(document: dict[str, Any]) -> str | None:
    """GeoJSON is in degrees, unless it has the `crs` member of the format's first version."""
    crs = document.get("crs") or {}
    if not isinstance(crs, str):
        stated = crs.get("properties") or {}
        crs = stated.get("name") or stated.get("href") or f"EPSG:{stated.get('code')}"
    code = _EPSG.search(crs[:200])
    return f"EPSG:{code[1]}" if code else "EPSG:4326"
