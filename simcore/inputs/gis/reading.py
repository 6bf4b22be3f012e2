"""Reads GIS files as a map, so that one set of rules makes track of both."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from simcore.findings import Findings, quoted
from simcore.inputs.coordinates import to_degrees
from simcore.inputs.drawing import Drawing, Mark
from simcore.inputs.files.parts import Part
from simcore.inputs.gis.attributes import lines_of, unpacked
from simcore.inputs.gis.choice import stop_layers, track_layers
from simcore.inputs.gis.files import read_layers
from simcore.inputs.gis.flyovers import with_flyovers
from simcore.inputs.gis.joints import joined
from simcore.inputs.gis.layers import POINTS, Layer, Line
from simcore.inputs.gis.overlaps import without_overlaps
from simcore.inputs.gis.projection import in_metres, located, working_crs
from simcore.inputs.gis.stops import on_both_tracks, stops_of, with_ids
from simcore.inputs.limits import MOST_POINTS
from simcore.inputs.osm.files import Extract, Way
from simcore.inputs.osm.reading import drawing_of
from simcore.inputs.osm.repairs import open_blocked_pairs
from simcore.inputs.settings.keys import NetworkSettings

_SHORTEST_LINE = 0.01  # m
_WAY_ID = re.compile(r"way/([0-9]{1,12})")  # in an export of OpenStreetMap, for findings to name


def read_gis(parts: Sequence[Part], settings: NetworkSettings, findings: Findings) -> Drawing:
    nothing = Drawing(findings.file or "", is_map=True)
    layers = _opened(parts, settings, findings)
    track, stops = track_layers(layers, settings, findings), stop_layers(layers, settings, findings)
    used = list(dict.fromkeys([*track, *stops]))
    known = located(used, settings.crs, findings) if _fit(used, findings) else []
    if any(findings.about(part.name).has_errors for part in parts):
        return nothing
    if not track:
        _report_no_track(settings, findings)
        return nothing
    crs = working_crs(known[0], settings.crs, findings)
    moved = dict(zip(used, in_metres(known, crs, findings), strict=True))
    lines = [
        line
        for layer in track
        for line in lines_of(moved[layer], settings, findings.about(layer.file))
        if line.shape.length >= _SHORTEST_LINE
    ]
    if not lines:
        _report_no_track(settings, findings)
        return nothing
    lines = without_overlaps(with_flyovers(lines), findings)
    lines = joined(lines, settings.snap_distance, findings)
    extract = _extract_of(lines, list(moved.values()), crs)
    open_blocked_pairs(extract.ways, findings)
    drawing = drawing_of(extract, settings.model_copy(update={"crs": crs}), findings)
    marks = _marks([moved[layer] for layer in stops], drawing, settings, findings)
    return replace(drawing, stops=marks)


def with_gis_stops(
    drawing: Drawing, parts: Sequence[Part], settings: NetworkSettings, findings: Findings
) -> Drawing:
    """Adds stops from GIS files to a map or a CAD drawing. An unusable file is no error."""
    trial = Findings()
    if not drawing.strokes:
        return drawing
    if drawing.stops:
        problem = f"{drawing.file} has stops of its own."
    elif not drawing.crs:
        problem = f"the coordinate system of {drawing.file} is not known. Name it in network.crs."
    else:
        layers = stop_layers(_opened(parts, settings, trial), settings, trial)
        layers = located(layers, settings.crs, trial)
        problem = next((each.message for each in trial if each.severity == "error"), "")
        if layers and not problem:
            layers = in_metres(layers, drawing.crs, findings)
            return replace(drawing, stops=_marks(layers, drawing, settings, findings))
    for part in parts:
        findings.about(part.name).info("scenario.unused_file", f"this file is not used: {problem}")
    return drawing


def _opened(parts: Sequence[Part], settings: NetworkSettings, findings: Findings) -> list[Layer]:
    return [
        layer
        for part in parts
        for layer in read_layers(
            part.name, part.content, settings.encoding, findings.about(part.name)
        )
        if layer.features
    ]


def _fit(layers: list[Layer], findings: Findings) -> bool:
    shapes = [feature.shape for layer in layers for feature in layer.features]
    if is_too_large := shapely.get_num_coordinates(shapes).sum() > MOST_POINTS:
        findings.error(
            "scenario.too_large",
            f"the layers have more than the limit of {MOST_POINTS:,} points. Export only the track "
            "and its stops.",
        )
    return not is_too_large


def _extract_of(lines: list[Line], layers: list[Layer], crs: str) -> Extract:
    """Vertices at one spot are one node, which takes the tags of a point that lies there."""
    extract, nodes = Extract(), dict[tuple[float, ...], int]()
    for row, line in enumerate(lines, 1):
        stated = _WAY_ID.fullmatch(line.tags.get("@id", ""))
        number = int(stated[1]) if stated else row
        while number in extract.ways:
            number += 1
        points = map(tuple, shapely.get_coordinates(line.shape).round(3).tolist())
        own = [nodes.setdefault(point, len(nodes) + 1) for point in points]
        extract.ways[number] = Way(number, own, dict(line.tags))
    tags = {
        tuple(shapely.get_coordinates(feature.shape)[0].round(3)): unpacked(feature).attributes
        for layer in layers
        for feature in layer.of_kind(POINTS)
    }
    degrees = to_degrees(np.array(list(nodes)), crs).tolist()
    for (point, node), (longitude, latitude) in zip(nodes.items(), degrees, strict=True):
        extract.add_node(node, longitude, latitude, tags.get(point, {}))
    return extract


def _marks(
    layers: list[Layer], drawing: Drawing, settings: NetworkSettings, findings: Findings
) -> list[Mark]:
    marks = [m for layer in layers for m in stops_of(layer, settings, findings.about(layer.file))]
    return list(on_both_tracks(with_ids(marks), drawing.strokes))


def _report_no_track(settings: NetworkSettings, findings: Findings) -> None:
    findings.error(
        "map.no_track",
        "no layer has lines that could be track. Export the track's centre lines. If they have "
        f'the attribute "railway", it must be {" or ".join(map(quoted, settings.railways))}, or '
        "another kind that network.railways names.",
    )
