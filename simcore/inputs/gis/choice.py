"""Decides from their names which layers hold the track, and which the stops."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath

from simcore.findings import Findings, quoted
from simcore.inputs.gis.layers import AREAS, LINES, POINTS, Layer
from simcore.inputs.settings.keys import NetworkSettings

_RAILS = "track|tram|(?<!t)rail|lrt|metro|streetcar|gleis|bahn|tory|voie|spoor|binari|kolej"
_TRACK = re.compile(f"{_RAILS}|line|lini|ligne|route|network|netz|alignment|strecke|tras")
_STOPS = re.compile("stop|station|halt|platform|arr[eê]t|parada|estaci|fermat|przystan|zast[aá]v")
_OTHER = re.compile(
    r"(?<![a-z])(bus(?!h|in)|roads?\b|streets?\b|river|trees?\b|poles?\b|signal|switch|cycl|bike)"
    "|boundar|contour|catenar|planned|proposed|future|abandoned|disused"
)


def is_named_as_track(name: str) -> bool:
    return re.search(_RAILS, _words(PurePosixPath(name).name)) is not None


def is_named_as_stops(name: str) -> bool:
    return _STOPS.search(_words(PurePosixPath(name).name)) is not None


def track_layers(layers: list[Layer], settings: NetworkSettings, findings: Findings) -> list[Layer]:
    lines = [each for each in _not_ignored(layers, settings) if each.of_kind(LINES)]
    named = [each for each in lines if is_among(each.name, settings.layers)]
    likely = _likeliest(lines, _TRACK)
    chosen = [each for each in lines if each in named or each in likely]
    _report_others(lines, chosen, "track", "give it a speed in network.layers", findings)
    return chosen


def stop_layers(layers: list[Layer], settings: NetworkSettings, findings: Findings) -> list[Layer]:
    """Areas count too, where a layer is named as stops."""
    layers = _not_ignored(layers, settings)
    if named := [each for each in layers if is_among(each.name, settings.stop_layers)]:
        return named
    points = [
        each
        for each in layers
        if each.of_kind(POINTS) or (is_named_as_stops(each.name) and each.of_kind(AREAS))
    ]
    likely = _likeliest(points, _STOPS)
    chosen = [each for each in points if each in likely or each.of_kind(LINES)]
    _report_others(points, chosen, "stops", "name it in network.stop_layers", findings)
    return chosen


def is_among(name: str, names: Collection[str]) -> bool:
    return name.casefold() in {each.casefold() for each in names}


def _not_ignored(layers: list[Layer], settings: NetworkSettings) -> list[Layer]:
    return [each for each in layers if not is_among(each.name, settings.ignore_layers)]


def _likeliest(layers: list[Layer], usual: re.Pattern[str]) -> list[Layer]:
    possible = [each for each in layers if not _OTHER.search(_words(each.name))] or layers
    return [each for each in possible if usual.search(_words(each.name))] or possible


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()


def _report_others(
    layers: list[Layer], chosen: list[Layer], noun: str, remedy: str, findings: Findings
) -> None:
    for layer in layers:
        if layer not in chosen:
            findings.about(layer.file).warning(
                "gis.unused_layer",
                f"layer {quoted(layer.name)} is not read as {noun}, going by its name. To use it, "
                f"{remedy}. To leave it out, name it in network.ignore_layers.",
            )
