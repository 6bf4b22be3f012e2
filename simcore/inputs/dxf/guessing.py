"""Offers the texts beside the track as stops, where a drawing does not say what its stops are."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from simcore.findings import Findings, counted, quoted
from simcore.inputs.drawing import Mark, Point, Stroke
from simcore.inputs.dxf.labels import LABEL_REACH, pair_off

_ONE_STOP = 150.0  # m between the labels of its platforms


def guess_stops(
    texts: Sequence[Mark], dots: Sequence[Point], track: Sequence[Stroke], findings: Findings
) -> list[Mark]:
    """Makes stops of the texts beside the track, each at the dot that it labels, if any."""
    if not texts or not track:
        return []
    tree = shapely.STRtree([shapely.LineString(stroke.points) for stroke in track])

    def beside_track(points: Sequence[Point]) -> list[int]:
        spots = shapely.points(np.reshape(points, (-1, 2)))
        return sorted(set(tree.query(spots, "dwithin", texts[0].reach)[0].tolist()))

    dots = [dots[place] for place in beside_track(dots)]
    points = [text.point for text in texts]
    for dot, place in pair_off(dots, points, LABEL_REACH).items():
        points[place] = dots[dot]
    stops = [replace(texts[i], point=points[i], is_guess=True) for i in beside_track(points)]
    if stops:
        findings.warning(
            "drawing.texts_as_stops",
            f"the drawing has no stop blocks, so {counted(len(stops), 'text')} beside the "
            f"track can serve as stops, such as {quoted(stops[0].name)}. To say which are "
            "stops, set network.stop_layers or network.stop_blocks.",
        )
    return _told_apart(stops)


def _told_apart(marks: Sequence[Mark]) -> list[Mark]:
    """Numbers the ids of a text that recurs far apart, as a street's name does."""
    places: dict[str, list[Point]] = defaultdict(list)
    numbers = []
    for mark in marks:
        known = places[mark.id]
        # Texts that recur more often than this are no platforms, and need not be compared.
        near = [i for i, at in enumerate(known[:20]) if math.dist(at, mark.point) <= _ONE_STOP]
        if not near:
            known.append(mark.point)
        numbers.append(near[0] + 1 if near else len(known))
    return [
        replace(mark, id=f"{mark.id} ({place})") if len(places[mark.id]) > 1 else mark
        for mark, place in zip(marks, numbers, strict=True)
    ]
