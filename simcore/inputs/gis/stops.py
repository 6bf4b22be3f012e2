"""Makes stops of a layer's points, with the ids and names that a timetable can call them by."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from simcore.findings import Findings, counted, did_you_mean, quoted
from simcore.inputs.drawing import Mark, Stroke
from simcore.inputs.gis.attributes import column, unpacked
from simcore.inputs.gis.layers import AREAS, POINTS, Feature, Layer
from simcore.inputs.osm import tags as osm_tags
from simcore.inputs.settings.keys import NetworkSettings

_REACH = 100.0  # m; a point may mark the station's building or its street corner
_WIDEST_TRACKS = 10.0  # m between the two tracks of a line, with a platform between them
_WIDEST_STOP = 150.0  # m between points that share an id

_STOP = "(stop|station|stat|stn|sta|halt|haltestellen?|hst|platform|gtfs|arret)"
_NAME = "(name|nom|nombre|nome|naam|navn|namn|nimi|nazwa|nazev|bezeichnung|bezeichnun)"
_ID = "(id|code|no|nr|num|number|nummer|ref|kod)"
# Each lists the likeliest first. A table's own row number, such as OBJECTID, is no id.
_ID_COLUMNS = (f"{_STOP}_?id", f"{_STOP}_?{_ID}|{_ID}_?{_STOP}", "id", _ID, "osm_id|@id")
_NAME_COLUMNS = (
    f"{_STOP}_?{_NAME}|{_NAME}_?{_STOP}",
    _NAME,
    f"{_STOP}|label|title",
    f"(?!line|route|corr).*{_NAME}.*",
)


def stops_of(layer: Layer, settings: NetworkSettings, findings: Findings) -> list[Mark]:
    features = _stops_among([unpacked(f) for f in layer.of_kind(POINTS) or layer.of_kind(AREAS)])
    if not features:
        return []
    ids = _stated(features, "id_attribute", settings, findings) or _id_column(features)
    names = _stated(features, "name_attribute", settings, findings) or _name_column(features)
    marks = []
    for shape, values in features:
        stop_id = values.get(ids, "").removeprefix("node/")
        name, point = values.get(names, stop_id), (shape.centroid.x, shape.centroid.y)
        places = values.get("places", "")
        count = int(places) if re.fullmatch("[1-9]", places) else settings.stop_places
        marks.append(Mark(stop_id, name, point, count, settings.stop_reach or _REACH))
    _report(layer, len(marks), ids, names, findings)
    return marks


def with_ids(marks: list[Mark]) -> list[Mark]:
    """Gives stops with no id their name as one, numbered where several share the name."""
    names = [mark.name or "stop" for mark in marks]
    uses, seen = Counter(names), Counter[str]()
    named = []
    for mark, name in zip(marks, names, strict=True):
        seen[name] += 1
        own = name if uses[name] == 1 else f"{name} #{seen[name]}"
        named.append(replace(mark, id=mark.id or own, name=mark.name or own))
    return named


def on_both_tracks(marks: list[Mark], strokes: Sequence[Stroke]) -> Iterator[Mark]:
    """Yields the stops, and copies a stop's only point onto the track of the other direction."""
    lines = np.array([shapely.LineString(stroke.points) for stroke in strokes])
    tree, uses = shapely.STRtree(lines), Counter(mark.name for mark in marks)
    for mark in marks:
        yield mark
        point = shapely.Point(mark.point)
        near = lines[tree.query(point, "dwithin", _WIDEST_TRACKS)]
        if uses[mark.name] > 1 or len(near) < 2:
            continue
        distances = shapely.distance(near, point)
        for line in near[distances > 2 * distances.min() + 1]:
            if 0 < (along := line.project(point)) < line.length:
                beside = line.interpolate(along)
                yield replace(mark, point=(beside.x, beside.y))


def _stops_among(features: list[Feature]) -> list[Feature]:
    """The points that are stops. An export of OpenStreetMap or of Railcast also has others."""
    if any(each.attributes.get("kind") in ("stop", "switch") for each in features):
        return [each for each in features if each.attributes.get("kind", "stop") == "stop"]
    if any(osm_tags.is_stop(tags, True) or osm_tags.is_switch(tags) for _, tags in features):
        return [each for each in features if osm_tags.is_stop(each.attributes, True)]
    return features


def _stated(
    features: list[Feature], key: str, settings: NetworkSettings, findings: Findings
) -> str:
    stated = (getattr(settings, key) or "").lower()
    names = sorted({name for feature in features for name in feature.attributes})
    if stated and stated not in names:
        hint = did_you_mean(stated, names, f"They have {', '.join(map(quoted, names[:12]))}.")
        findings.warning(
            "gis.unknown_attribute",
            f"network.{key} names {quoted(stated)}, which these stops do not have. {hint}",
        )
        return ""
    return stated


def _id_column(features: list[Feature]) -> str:
    columns = (column(features, re.compile(pattern)) for pattern in _ID_COLUMNS)
    return next((name for name in columns if name and _tells_apart(features, name)), "")


def _tells_apart(features: list[Feature], name: str) -> bool:
    points = defaultdict(list)
    for shape, values in features:
        if name in values:
            points[values[name]].append(shape.bounds[:2])
    spreads = np.array([np.ptp(each, axis=0).max() for each in points.values()])
    is_filled = sum(map(len, points.values())) > len(features) / 2
    return is_filled and bool((spreads <= _WIDEST_STOP).mean() > 0.9)


def _name_column(features: list[Feature]) -> str:
    return next(filter(None, (column(features, re.compile(each)) for each in _NAME_COLUMNS)), "")


def _report(layer: Layer, count: int, ids: str, names: str, findings: Findings) -> None:
    sources = (
        f"{what} from {quoted(name)}" if name else f"no {what}"
        for what, name in (("ids", ids), ("names", names))
    )
    report = findings.info if ids or names else findings.warning
    report(
        "gis.stops",
        f"layer {quoted(layer.name)} gives {counted(count, 'stop')}, with {' and '.join(sources)}. "
        "To choose others, set network.id_attribute and network.name_attribute.",
    )
