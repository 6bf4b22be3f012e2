"""What a GIS file holds, whatever its format."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from simcore.inputs.files.text import normalised
from simcore.inputs.osm.files import Tags

POINTS, LINES, AREAS = 0, 1, 2  # by their dimensions


class GisError(Exception):
    """A GIS file cannot be read. The text follows "cannot be read:", and says what to do."""


class Feature(NamedTuple):
    """One point, line or area. Its attributes have names in lower case, and none is empty."""

    shape: BaseGeometry
    attributes: dict[str, str]


class Line(NamedTuple):
    """Track in metres, described by OpenStreetMap's tags."""

    shape: shapely.LineString
    tags: Tags


@dataclass(frozen=True, eq=False)
class Layer:
    file: str
    name: str
    features: list[Feature]
    crs: str | None  # a code or WKT, as the file states it

    def of_kind(self, kind: int) -> list[Feature]:
        kinds = shapely.get_dimensions([feature.shape for feature in self.features])
        return [feature for feature, own in zip(self.features, kinds, strict=True) if own == kind]


def features_of(shape: BaseGeometry | None, values: Mapping[str, object]) -> Iterator[Feature]:
    """A feature for each part of the shape, all with these attributes."""
    texts = {_text(name).lower(): _text(value) for name, value in values.items()}
    attributes = {name: text for name, text in texts.items() if text}
    return (Feature(part, attributes) for part in _parts(shape))


def _parts(shape: BaseGeometry | None) -> Iterator[BaseGeometry]:
    if isinstance(shape, shapely.geometry.base.BaseMultipartGeometry):
        for part in shape.geoms:
            yield from _parts(part)
    elif shape is not None and not shape.is_empty:
        yield shape


def _text(value: object) -> str:
    """An attribute as text. A whole number loses its ".0", so that stop 12.0 is stop 12."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return " ".join(normalised(str(value)).split())
