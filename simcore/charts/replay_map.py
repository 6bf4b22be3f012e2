"""The ground that a replay's vehicles move on."""

import numpy as np

from simcore.atlas.lineside import DEPOT
from simcore.atlas.outline import Outline
from simcore.atlas.shapes import Line
from simcore.charts.figure import Json
from simcore.charts.plan_view import lines, on_the_track

_AROUND_A_PLACE = 250  # m
_CLEARANCE = 9  # pixels, so that vehicles pass by the names


def replay_map(outline: Outline, spotlight: Line) -> Json:
    """It opens on the `spotlight`, if that has the point of a stop or the points of a stretch."""
    depots = [each.point for each in outline.lineside.landmarks if each.kind == DEPOT]
    layers: list[Json] = [
        {"points": [stop.point for stop in outline.stops.values()], "colour": "faint", "size": 4},
        {
            "points": depots,
            "labels": ["Depot"] * len(depots),
            "colour": "faint",
            "symbol": "square",
        },
    ]
    plan: Json = on_the_track(outline, layers) | {"clearance": _CLEARANCE}
    if not spotlight:
        return plan
    disc = {"points": spotlight, "colour": "link", "size": 48, "opacity": 0.25}
    band = lines([spotlight], "link", 16, opacity=0.25) if len(spotlight) > 1 else disc
    view = np.min(spotlight, axis=0) - _AROUND_A_PLACE, np.max(spotlight, axis=0) + _AROUND_A_PLACE
    return plan | {"layers": [band, *plan["layers"]], "view": np.array(view).tolist()}
