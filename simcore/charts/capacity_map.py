"""How much of its capacity each place uses, on the map."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from simcore.atlas.outline import Outline
from simcore.charts.classes import CLASS_COLOURS
from simcore.charts.figure import GREY, Json
from simcore.charts.plan_view import markers, on_the_track
from simcore.inputs.drawing import Point

_BOUNDS = (0.25, 0.5, 0.7, 0.85, 1.0)
_NAMES = ("under 25%", "25 to 50%", "50 to 70%", "70 to 85%", "85 to 100%", "100% or more")
_SIZES = (5, 8, 13, 16, 19, 22)  # pixels
_NUMBERED = 10


class Mark(NamedTuple):
    point: Point
    used: float  # of its capacity; 0 if that is not known
    tip: str
    link: str


def capacity_map(outline: Outline, places: Sequence[Mark], termini: Sequence[Mark]) -> Json:
    """`places` come fullest first, and the first of them bear their rank."""
    key = [markers([], [], GREY, 10, symbol="square", group="termini", name="Terminus")]
    layers = key if termini else []
    for number, (name, colour, size) in enumerate(zip(_NAMES, CLASS_COLOURS, _SIZES, strict=True)):
        ends, others = _in_class(termini, number), _in_class(places, number)
        if ends or others:
            layers.append(_layer(ends, colour, 11, symbol="square", group="termini"))
            layers.append(_layer(others, colour, size, name=name))
    points = [each.point for each in places[:_NUMBERED]]
    ranks = {"points": points, "labels": [f"No. {n + 1}" for n in range(len(points))]}
    unseen = {"size": 16, "colour": "transparent", "rim": "transparent"}
    return on_the_track(outline, [*layers, ranks | unseen])


def _in_class(marks: Sequence[Mark], number: int) -> list[Mark]:
    """The fullest comes last, and so lies on top."""
    return [each for each in marks[::-1] if bisect_right(_BOUNDS, each.used) == number]


def _layer(marks: Sequence[Mark], colour: str, size: int, **look: str) -> Json:
    points, tips = [each.point for each in marks], [each.tip for each in marks]
    return markers(points, tips, colour, size, links=[each.link for each in marks], **look)
