"""Passengers on the map: their loads as bands, and where they are left behind."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from simcore.atlas.outline import Outline
from simcore.atlas.shapes import Line
from simcore.charts.by_hour import hour_span
from simcore.charts.classes import CLASS_COLOURS
from simcore.charts.figure import Json
from simcore.charts.fullness import FULLNESS
from simcore.charts.junction_map import circle_map
from simcore.charts.labels import LABELS, people
from simcore.charts.plan_view import aside, lines, on_the_track
from simcore.kpis.grouped import ratio
from simcore.kpis.ridership import Riders

_THINNEST, _WIDEST, _IN_LEGEND = 1.0, 11.0, 6  # pixels


class Band(NamedTuple):
    """From one stop to the next. `fullness` is the share of places taken in its busiest `hour`.

    The fullest hour would often be that of one late tram.
    """

    title: str
    shapes: list[Line]
    passengers: float
    fullness: float
    hour: int


def bands_of(outline: Outline, riders: Riders) -> list[Band]:
    """The busiest first. Platforms of the same two stops share their track, and so one band."""
    joined: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for number, stops in enumerate(riders.stretches):
        names = tuple(map(outline.name, stops))
        joined[names if names[0] != names[1] else (*names, *stops)].append(number)
    bands = []
    for names, own in joined.items():
        carried, places = (riders.means[name][own].sum(axis=0) for name in ("carried", "places"))
        if not places.any():
            continue
        shares, ends = ratio(carried, places), (riders.stretches[number] for number in own)
        shapes = [way for a, b in ends if (way := outline.stops[b].approaches.get(a))]
        peak = int((carried if carried.any() else places).argmax())
        figures = float(carried.sum()), float(shares[peak]), riders.hours[peak]
        bands.append(Band(f"{names[0]} → {names[1]}", shapes, *figures))
    return sorted(bands, key=lambda band: -band.passengers)


def load_map(outline: Outline, bands: list[Band]) -> Json:
    """A layer has one width, so each class has several. The narrow lie on top of the wide."""
    most = max((band.passengers for band in bands), default=0.0) or 1.0
    sorts: dict[tuple[float, int], list[Band]] = defaultdict(list)
    for band in bands:
        width = max(round(2 * _WIDEST * band.passengers / most) / 2, _THINNEST)
        sorts[width, sum(band.fullness >= each.high for each in FULLNESS)].append(band)
    layers = [lines([], each.colour, _IN_LEGEND, name=each.name) for each in FULLNESS]
    for (width, rank), own in sorted(sorts.items(), key=lambda item: (-item[0][0], item[0][1])):
        shapes = (shape for band in own for shape in band.shapes)
        tips = [_tip(band) for band in own for _ in band.shapes]
        layer = lines(shapes, FULLNESS[rank].colour, width, group=FULLNESS[rank].name, tips=tips)
        layers.append(layer | {"aside": aside(outline.driving_side)})
    return on_the_track(outline, layers)


def left_behind_map(
    outline: Outline,
    riders: Riders,
    titles: Mapping[str, str],
    link: Callable[[str], str] | None = None,
) -> Json:
    """A circle's area shows the refused boardings."""
    refused, names = riders.means["refused"][:-1], riders.scope.schedule.stop_names
    numbers = [stop for stop in np.argsort(-refused, kind="stable").tolist() if refused[stop]]
    tips = [
        f"{titles[names[stop]]}\n{' '.join(people(riders.at('refused', stop))).strip()} left "
        f"behind, {LABELS['denied'].value(riders.means['denied'][stop])} of boardings"
        for stop in numbers
    ]
    points = [outline.stops[names[stop]].point for stop in numbers]
    plan = circle_map(outline, points, refused[numbers].tolist(), tips, CLASS_COLOURS[4])
    if link:
        plan["layers"][-1]["links"] = [link(names[stop]) for stop in numbers]
    return plan


def _tip(band: Band) -> str:
    return (
        f"{band.title}\n{band.passengers:,.0f} passengers\n"
        f"{band.fullness:.0%} full in its busiest hour, {hour_span(band.hour)}"
    )
