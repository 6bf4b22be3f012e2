"""Where vehicles wait for junctions."""

import math
from collections.abc import Sequence

from simcore.atlas.junctions import NamedJunction
from simcore.atlas.outline import Outline
from simcore.charts.classes import CLASS_COLOURS
from simcore.charts.figure import GREY, Json, text
from simcore.charts.labels import LABELS
from simcore.charts.plan_view import OUTLINED, lines, markers, plan_view
from simcore.kpis.losses import JunctionLoss

_SMALLEST, _LARGEST = 4, 36  # pixels


def junction_map(
    outline: Outline, junctions: Sequence[NamedJunction], losses: Sequence[JunctionLoss]
) -> Json:
    """A circle's area shows the time lost. `losses` come greatest first."""
    sizes = [_LARGEST * math.sqrt(loss.seconds[0] / losses[0].seconds[0]) for loss in losses]
    marker = {"size": [max(round(size), _SMALLEST) for size in sizes], "line": OUTLINED}
    labels = [
        f"<b>{text(junctions[loss.junction].name)}</b><br>"
        f"{LABELS['delay_mean'].estimate(loss.seconds)} lost in all"
        for loss in losses
    ]
    points = [junctions[loss.junction].point for loss in losses]
    circles = markers(points, labels, marker | {"color": CLASS_COLOURS[3], "opacity": 0.75})
    return plan_view([lines(outline.track, GREY, 1), circles], showlegend=False)
