"""One trip's speed along its route."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import minimum_filter1d

from simcore.arrays import Floats
from simcore.atlas.survey import RouteShape
from simcore.charts.figure import GREY, Json, axis, figure, numbers, stop_axis
from simcore.track.curves import Steps

_WIDTH_PER_STOP, _WIDEST = 48, 1000  # pixels
_STEP = 2.0  # m
_POINTS_PER_PIECE = 6  # speed is a curve over distance wherever it changes


def speed_profile(
    route: RouteShape,
    length: float,
    pieces: Floats,
    colour: str,
    label_at: Callable[[float], str] | None = None,
) -> Json:
    """A column of `pieces` is the start of a piece of constant acceleration, or the trip's end.

    `label_at` says where the trip is at a time, for the hover.
    """
    times, distances, speeds, accelerations = pieces
    since = np.outer(
        np.diff(times, append=times[-1]), np.arange(_POINTS_PER_PIECE) / _POINTS_PER_PIECE
    )
    speed = speeds[:, None] + accelerations[:, None] * since
    metres = distances[:, None] + (speeds[:, None] + speed) / 2 * since
    needed = (since == 0) | (accelerations[:, None] != 0)
    starts, limits = _until_the_tail_passes(route, length)
    origin, end = route.calls[0], route.calls[-1]
    line = {"type": "scatter", "mode": "lines", "hovertemplate": "%{y:.0f} km/h"}
    hover: Json = {}
    if label_at:
        hover["text"] = [label_at(time) for time in (times[:, None] + since)[needed].tolist()]
        hover["hovertemplate"] = "%{text}<br>%{y:.0f} km/h<extra></extra>"
    return figure(
        [
            line
            | {
                "name": "Speed limit",
                "x": numbers(np.append(starts, max(end, starts[-1])) - origin),
                "y": numbers(np.append(limits, limits[-1]) * 3.6, 1),
                "line": {"color": GREY, "width": 1, "shape": "hv"},
            },
            line
            | {
                "name": "Speed",
                "x": numbers(metres[needed] - origin, 1),
                "y": numbers(speed[needed] * 3.6, 1),
                "line": {"color": colour, "width": 2},
                **hover,
            },
        ],
        least_width=min(_WIDTH_PER_STOP * len(route.calls), _WIDEST),
        xaxis=stop_axis(
            route.stop_names,
            np.array(route.calls) - origin,
            tickangle=-45,
            range=[-20, end - origin + 20],
        ),
        yaxis=axis("km/h", rangemode="tozero", fixedrange=True),
    )


def _until_the_tail_passes(route: RouteShape, length: float) -> tuple[Floats, Floats]:
    """The limits that bind the vehicle's front, and from where."""
    metres, size = np.arange(0.0, route.calls[-1] + _STEP, _STEP), round(length / _STEP) + 1
    drawn = Steps(*np.array(route.limits).T).at(metres)
    binding = Steps(metres, minimum_filter1d(drawn, size, mode="nearest", origin=(size - 1) // 2))
    return binding.merged().starts, binding.merged().values
