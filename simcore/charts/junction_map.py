"""Where vehicles wait for junctions and for traffic lights."""

import math
from collections.abc import Sequence

from simcore.atlas.junctions import NamedJunction
from simcore.atlas.outline import Outline
from simcore.charts.classes import CLASS_COLOURS
from simcore.charts.figure import Json
from simcore.charts.labels import LABELS, duration
from simcore.charts.plan_view import markers, on_the_track
from simcore.inputs.drawing import Point
from simcore.kpis.causes import LIGHT
from simcore.kpis.lights import LightLoss
from simcore.kpis.losses import JunctionLoss

_SMALLEST, _LARGEST = 4, 36  # pixels
_LIGHT_COLOUR = "#e3b505"


def without_lights(
    losses: Sequence[JunctionLoss], junctions: Sequence[NamedJunction]
) -> list[JunctionLoss]:
    """Traffic lights have a map of their own."""
    return [loss for loss in losses if junctions[loss.junction].type != LIGHT]


def junction_map(
    outline: Outline, junctions: Sequence[NamedJunction], losses: Sequence[JunctionLoss]
) -> Json:
    """A circle's area shows the time lost. `losses` come greatest first."""
    labels = [
        f"{junctions[loss.junction].name}\n"
        f"{LABELS['delay_mean'].estimate(loss.seconds)} lost in all"
        for loss in losses
    ]
    points = [junctions[loss.junction].point for loss in losses]
    return circle_map(
        outline, points, [loss.seconds[0] for loss in losses], labels, CLASS_COLOURS[3]
    )


def light_map(outline: Outline, losses: Sequence[LightLoss]) -> Json:
    labels = [
        f"{loss.name}\n{duration(loss.seconds[0])} lost in all\n"
        f"{LABELS['delay_mean'].estimate(loss.per_tram)} a tram, "
        f"{LABELS['late'].value(loss.held[0])} held"
        if loss.seconds[0]
        else f"{loss.name}\nholds no tram"
        for loss in losses
    ]
    points, seconds = [loss.point for loss in losses], [loss.seconds[0] for loss in losses]
    return circle_map(outline, points, seconds, labels, _LIGHT_COLOUR)


def circle_map(
    outline: Outline, points: list[Point], amounts: list[float], labels: list[str], colour: str
) -> Json:
    most = max(amounts, default=0.0) or 1.0
    sizes = [max(round(_LARGEST * math.sqrt(each / most)), _SMALLEST) for each in amounts]
    return on_the_track(outline, [markers(points, labels, colour, sizes, opacity=0.75)])
