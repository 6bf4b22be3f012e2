"""Tells GIS files from others, and opens them with the reader of their format."""

import io
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

from simcore.findings import Findings
from simcore.inputs.files.folder import GIS_FILE, read_zip
from simcore.inputs.gis import geojson, geopackage, shapefiles
from simcore.inputs.gis.layers import LINES, GisError, Layer
from simcore.inputs.limits import LARGEST_FILE

_SUFFIXES = (".geojson", ".gpkg", ".shp")


def kinds_in(name: str, content: bytes) -> set[int]:
    """Points, lines or areas, at a glance. A damaged file counts as lines, so that it is read."""
    files = _unzipped(content, Findings()) if _is_zip(content) else {name: content}
    return {kind for each in files.items() for kind in _kinds_in_one(*each)}


def read_layers(file: str, content: bytes, encoding: str | None, findings: Findings) -> list[Layer]:
    files = _unzipped(content, findings) if _is_zip(content) else {file: content}
    try:
        return list(_layers(file, files, encoding, findings))
    except GisError as error:
        findings.error("gis.unreadable", f"cannot be read: {error}.")
        return []


def with_shapefiles_zipped(files: Mapping[str, bytes], suffix: str = "") -> dict[str, bytes]:
    """Makes one file of a shapefile's parts, so that it plays one role.

    It is named as the .shp with `suffix`. A part that comes later joins the others in their zip.
    """
    others = dict(files)
    loose = {found[1].lower() for name in files if (found := shapefiles.PART.fullmatch(name))}
    for name in files:
        if name.lower().endswith(".shp.zip") and name.lower().removesuffix(".shp.zip") in loose:
            inside = _unzipped(others.pop(name), Findings())
            others = {str(PurePosixPath(name).parent / n): c for n, c in inside.items()} | others
    for shp, parts in shapefiles.shapefiles_in(others).items():
        members = {PurePosixPath(name).name: others.pop(name) for name in parts.values()}
        others[shp + suffix] = shapefiles.zipped(members)
    return others


def _kinds_in_one(name: str, content: bytes) -> set[int]:
    path = PurePosixPath(name.lower())
    if path.name == "locations.geojson":  # a feed's zones of service on demand
        return set()
    if geopackage.is_geopackage(content):
        try:
            return geopackage.kinds_in(content)
        except GisError:
            return {LINES}
    if path.suffix == ".shp" and shapefiles.is_shapefile(content):
        return shapefiles.kinds_in(content)
    if geojson.is_geojson(content):
        return geojson.kinds_in(content)
    return {LINES} if path.suffix in _SUFFIXES else set()


def _layers(
    file: str, files: Mapping[str, bytes], encoding: str | None, findings: Findings
) -> Iterator[Layer]:
    parts_of = shapefiles.shapefiles_in(files)
    for name, content in sorted(files.items()):
        path = PurePosixPath(name)
        if name in parts_of:
            parts = {ending: files[part] for ending, part in parts_of[name].items()}
            yield shapefiles.read_shapefile(file, path.stem, parts, encoding, findings)
        elif geopackage.is_geopackage(content):
            yield from geopackage.read_geopackage(file, content)
        elif path.suffix.lower() == ".gpkg":
            raise GisError("it does not start like a GeoPackage. Export it again")
        elif _kinds_in_one(name, content):
            yield geojson.read_geojson(file, path.stem, content, findings)


def _is_gis(name: str) -> bool:
    return GIS_FILE.search(name) is not None


def _is_zip(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def _unzipped(content: bytes, findings: Findings) -> dict[str, bytes]:
    return read_zip(io.BytesIO(content), findings, LARGEST_FILE, _is_gis)
