"""Reads the layers of a GeoPackage."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing

from simcore.inputs.gis.gdal import features_in, read_layer
from simcore.inputs.gis.layers import LINES, POINTS, GisError, Layer

_TABLES = """
    SELECT name, upper(geometry_type_name) FROM gpkg_geometry_columns
    JOIN sqlite_master ON lower(name) = lower(table_name)
    WHERE type = 'table' AND rootpage > 0 ORDER BY name
"""
_VIRTUAL_TABLES = "SELECT sql FROM sqlite_master WHERE type = 'table' AND NOT rootpage > 0"
_INDEX = re.compile(r"""CREATE VIRTUAL TABLE ("[^"]*"|'[^']*'|\w+) USING (rtree|fts\d)\b""", re.I)
_CATALOGUE_VIEWS = """
    SELECT name FROM sqlite_master WHERE type = 'view' AND lower(name) GLOB 'gpkg_*'
"""


def is_geopackage(content: bytes) -> bool:
    return content.startswith(b"SQLite format 3\0") and content[68:70] == b"GP"


def kinds_in(content: bytes) -> set[int]:
    types = _tables(_without_journal(content)).values()
    return {POINTS if "POINT" in each or "POLYGON" in each else LINES for each in types}


def read_geopackage(file: str, content: bytes) -> Iterator[Layer]:
    content = _without_journal(content)
    for name in _tables(content):
        shapes, columns, crs = read_layer(content, name)
        yield Layer(file, name, list(features_in(shapes, columns)), crs)


def _without_journal(content: bytes) -> bytes:
    """Clears the flag for a write-ahead log, which QGIS leaves and bytes in memory cannot have."""
    return content if content[18:20] == b"\1\1" else content[:18] + b"\1\1" + content[20:]


def _tables(content: bytes) -> dict[str, str]:
    """The type of each layer that is a plain table. Views and virtual tables may read elsewhere."""
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(content)
            virtual = [str(sql) for (sql,) in database.execute(_VIRTUAL_TABLES)]
            if database.execute(_CATALOGUE_VIEWS).fetchone() or not all(map(_INDEX.match, virtual)):
                raise GisError("it has virtual tables. Export its layers to a new GeoPackage")
            return {str(name): str(kind) for name, kind in database.execute(_TABLES)}
    except sqlite3.Error as error:
        raise GisError("it is damaged, or has no layer of features. Export it again") from error
