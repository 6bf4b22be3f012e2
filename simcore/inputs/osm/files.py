"""The ways and nodes of an OpenStreetMap file: XML, PBF or Overpass JSON, packed or not."""

import bz2
import gzip
import io
import json
import re
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from simcore.findings import Findings
from simcore.inputs.files.text import decode, normalised
from simcore.inputs.limits import LARGEST_FILE, MOST_POINTS
from simcore.inputs.osm import repairs as osm_repairs
from simcore.inputs.osm import tags as osm_tags
from simcore.inputs.osm import xml as osm_xml

Tags = osm_tags.Tags
Tag = tuple[str, str]
Degrees = tuple[float, float]  # longitude and latitude

_PACKINGS = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open}
_LARGE = {"pbf": 4 << 20, "osm": 60 << 20}  # bytes that hold some 400,000 nodes
_XML = re.compile(r"<osm[\s>]")
_JSON = re.compile(r'\s*\{(?!.*"FeatureCollection").*"(osm3s|elements)"\s*:', re.DOTALL)


class MapError(Exception):
    """A map cannot be read. The text follows "cannot be read as an OpenStreetMap file:"."""


@dataclass(frozen=True)
class Way:
    id: int
    nodes: list[int]
    tags: Tags


@dataclass(frozen=True)
class Relation:
    members: list[tuple[str, str, int]]  # role, "n", "w" or "r", and id
    tags: Tags


@dataclass
class Extract:
    ways: dict[int, Way] = field(default_factory=dict)
    degrees: dict[int, Degrees] = field(default_factory=dict)
    node_tags: dict[int, Tags] = field(default_factory=dict)
    other_kinds: set[str] = field(default_factory=set)  # of the ways that were not asked for
    extra_ways: dict[int, Way] = field(default_factory=dict)
    relations: dict[int, Relation] = field(default_factory=dict)
    remark: str = ""  # how Overpass says that it gave up

    def add_node(self, number: int, longitude: float, latitude: float, tags: Tags) -> None:
        if abs(longitude) <= 180 and abs(latitude) <= 90:
            self.degrees[number] = longitude, latitude
        if tags:
            self.node_tags[number] = tags


def is_osm(content: bytes) -> bool:
    try:
        return _form(_unpacked(content, 8192)) is not None
    except MapError:
        return False


def read_extract(
    content: bytes,
    key: str,
    kinds: Collection[str],
    findings: Findings,
    extras: Collection[Tag] = (),
    outlined: Collection[Tag] = (),
) -> Extract:
    """The ways whose `key` is one of `kinds`, their nodes, and all other nodes that have `key`.

    Nodes, ways and relations with one of the tags in `extras` are read too, and except from JSON
    the ways of those relations that have one in `outlined`. Deleted elements are not, nor is track
    that is out of use.
    """
    content = _unpacked(content, LARGEST_FILE + 1)
    if len(content) > LARGEST_FILE:
        raise MapError(f"it unpacks to more than the limit of {LARGEST_FILE >> 20:,} MB")
    form, extract = _form(content), Extract()
    if form is None:
        raise MapError("it does not start like one")
    try:
        if form == "json":
            _read_json(decode(content, findings), key, kinds, extras, extract)
        elif form == "pbf":
            _read_with_osmium(_Source.of_pbf(content), key, kinds, extras, outlined, extract)
        else:
            text = decode(content, Findings())
            extract.remark = osm_xml.remark_in(text)
            source = _Source(osm_xml.plain_xml(text), form, osm_xml.has_positions_on_ways(text))
            del text  # a region's is large
            _read_with_osmium(source, key, kinds, extras, outlined, extract)
    except (KeyError, TypeError, AttributeError) as error:
        raise MapError("an element lacks its id, position or nodes") from error
    except (RuntimeError, ValueError, IndexError, OverflowError) as error:
        raise MapError(normalised(str(error))[:200]) from error
    if key == "railway":
        extract.ways = osm_repairs.in_use(extract.ways, findings)
        osm_repairs.open_blocked_pairs(extract.ways, findings)
    return extract


def _unpacked(content: bytes, most: int) -> bytes:
    for start, unpack in _PACKINGS.items():
        if content.startswith(start):
            try:
                return bytes(unpack(io.BytesIO(content)).read(most))  # type: ignore[operator]
            except (OSError, EOFError, zlib.error) as error:
                raise MapError(f"its packing is damaged ({error})") from error
    return content


def _form(content: bytes) -> str | None:
    if b"OSMHeader" in content[:32]:
        return "pbf"
    start = decode(content[:8192], Findings())
    if start.lstrip().startswith("<") and _XML.search(start):
        return "osm"
    return "json" if _JSON.match(start) else None


@dataclass(frozen=True)
class _Source:
    """What osmium reads. It is imported late, since it is slow to load and seldom needed."""

    content: bytes
    form: str
    has_positions_on_ways: bool

    @staticmethod
    def of_pbf(content: bytes) -> "_Source":
        import osmium

        with osmium.io.Reader(osmium.io.FileBuffer(content, "pbf"), osmium.osm.NOTHING) as reader:
            features = [reader.header().get(f"pbf_optional_feature_{n}") for n in range(8)]
        return _Source(content, "pbf", "LocationsOnWays" in features)

    def elements(self, types: Any, *filters: Any) -> Iterator[Any]:
        import osmium

        processor = osmium.FileProcessor(osmium.io.FileBuffer(self.content, self.form), types)
        for each in filters:
            processor.with_filter(each)
        return iter(processor)


def _read_with_osmium(
    source: _Source,
    key: str,
    kinds: Collection[str],
    extras: Collection[Tag],
    outlined: Collection[Tag],
    extract: Extract,
) -> None:
    """Two passes, so that nothing is kept of the millions of nodes beside the track."""
    import osmium
    from osmium.filter import IdFilter, KeyFilter, TagFilter
    from osmium.osm import NODE, OBJECT, WAY

    def add(number: int, location: Any, tags: Tags) -> None:
        if location.valid():
            extract.add_node(number, location.lon, location.lat, tags)

    def way_of(element: Any) -> Way:
        for node in element.nodes if source.has_positions_on_ways else ():
            add(node.ref, node.location, {})
        return Way(element.id, [node.ref for node in element.nodes], _tags_of(element))

    try:
        for each in source.elements(NODE | WAY, KeyFilter(key)):
            if each.deleted:
                continue
            if each.is_node():
                add(each.id, each.location, _tags_of(each))
            elif _is_wanted(each.tags[key], kinds, extract):
                extract.ways[each.id] = way_of(each)
        for each in source.elements(OBJECT, TagFilter(*extras)) if extras else ():
            if each.deleted:
                continue
            if each.is_node():
                add(each.id, each.location, _tags_of(each))
            elif each.is_way():
                extract.extra_ways[each.id] = way_of(each)
            elif each.is_relation():
                members = [(member.role, member.type, member.ref) for member in each.members]
                extract.relations[each.id] = Relation(members, _tags_of(each))
        areas = [r for r in extract.relations.values() if r.tags.items() & set(outlined)]
        outlines = {number for area in areas for _, kind, number in area.members if kind == "w"}
        for each in source.elements(WAY) if outlines else ():
            if each.id in outlines and not each.deleted:
                extract.extra_ways[each.id] = way_of(each)
        wanted = _nodes_of(extract) - extract.node_tags.keys()
        # The filter takes seconds to set up, and no ids below zero, as editors give to new nodes.
        is_large = len(source.content) > _LARGE[source.form]
        can_filter = is_large and all(0 <= node < 1 << 36 for node in wanted)
        for each in (
            source.elements(NODE, *[IdFilter(wanted)] if can_filter else ()) if wanted else ()
        ):
            if (number := each.id) in wanted and not each.deleted:
                add(number, each.location, _tags_of(each))
    except osmium.InvalidLocationError as error:
        raise MapError(normalised(str(error))[:200]) from error


def _tags_of(element: Any) -> Tags:
    """An element's tags, read by count: osmium signals their end with a slow C++ exception."""
    tags = element.tags
    return dict(islice(tags, count)) if (count := len(tags)) else {}


def _read_json(
    text: str, key: str, kinds: Collection[str], extras: Collection[Tag], extract: Extract
) -> None:
    document = json.loads(text)
    extract.remark = str(document.get("remark", ""))
    for each in document["elements"]:
        if each.get("visible") is False or each.get("action") == "delete":
            continue
        tags = {name: str(value) for name, value in each.get("tags", {}).items()}
        is_extra = any(tags.get(name) == value for name, value in extras)
        if each["type"] == "node" and "lat" in each:
            extract.add_node(int(each["id"]), float(each["lon"]), float(each["lat"]), tags)
        elif each["type"] == "relation" and is_extra:
            members = [(m["role"], m["type"][:1], int(m["ref"])) for m in each.get("members", [])]
            extract.relations[int(each["id"])] = Relation(members, tags)
        elif each["type"] == "way":
            is_wanted = key in tags and _is_wanted(tags[key], kinds, extract)
            if not is_wanted and not is_extra:
                continue
            points = each.get("geometry", [])
            nodes = [int(node) for node in each.get("nodes", [])]
            nodes = nodes or [hash((p["lon"], p["lat"])) if p else 0 for p in points]
            ways = extract.ways if is_wanted else extract.extra_ways
            ways[int(each["id"])] = Way(int(each["id"]), nodes, tags)
            for node, point in zip(nodes, points, strict=False):
                if point:
                    extract.add_node(node, float(point["lon"]), float(point["lat"]), {})
    _nodes_of(extract)


def _is_wanted(value: str, kinds: Collection[str], extract: Extract) -> bool:
    if any(kind.strip() in kinds for kind in value.split(";")):
        return True
    extract.other_kinds.add(value)
    return False


def _nodes_of(extract: Extract) -> set[int]:
    ways = [*extract.ways.values(), *extract.extra_ways.values()]
    if sum(len(way.nodes) for way in ways) > MOST_POINTS:
        raise MapError(f"its track has more than the limit of {MOST_POINTS:,} points")
    return {node for way in ways for node in way.nodes}
