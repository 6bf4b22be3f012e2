"""How full a tram is, in the same classes on every map and chart."""

import math
from itertools import pairwise

from simcore.charts.classes import CLASS_COLOURS, ValueClass

_BOUNDS = (0.2, 0.4, 0.6, 0.8, 0.95)  # shares of its places, seated and standing


def _name(low: float, high: float) -> str:
    if high == math.inf:
        return f"{low:.0%} or more"
    return f"{100 * low:.0f} to {high:.0%}" if low else f"under {high:.0%} full"


FULLNESS = tuple(
    ValueClass(low, high, _name(low, high), colour)
    for (low, high), colour in zip(pairwise([0.0, *_BOUNDS, math.inf]), CLASS_COLOURS, strict=True)
)
