"""Sorts a map's figures into a few classes, each with a colour."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.charts.labels import Label

# From good to bad. Lightness falls as the hue turns, so the order shows in any colour vision.
CLASS_COLOURS = ("#8ecbe6", "#5aa9c9", "#e9b949", "#e07b28", "#c2372c", "#8c1d55")


class ValueClass(NamedTuple):
    low: float
    high: float
    name: str
    colour: str


def classes_of(label: Label, values: list[float]) -> list[ValueClass]:
    """The classes for these values, from the best to the worst."""
    bounds = _bounds(values, label.resolution)
    ranges = list(pairwise([-math.inf, *bounds, math.inf]))
    ranges = ranges[::-1] if label.more_is_better else ranges
    shades = np.linspace(0, len(CLASS_COLOURS) - 1, len(ranges)).round().astype(int)
    names = [_name(label, *each) if bounds else label.value(max(values)) for each in ranges]
    return [
        ValueClass(low, high, name, CLASS_COLOURS[shade])
        for (low, high), name, shade in zip(ranges, names, shades, strict=True)
    ]


def _bounds(values: list[float], finest: float) -> list[float]:
    """Round bounds between the classes. The outer ones are open, so outliers flatten nothing."""
    low, high = np.quantile(values, [0.04, 0.96]).tolist()
    for step in (finest * factor * 10**power for power in range(12) for factor in (1, 2, 5)):
        bounds = [i * step for i in range(math.floor(low / step) + 1, math.ceil(high / step))[:9]]
        if len(bounds) < len(CLASS_COLOURS):
            break
    spread = max(values) - min(values)
    return bounds or (
        [round((max(values) - spread / 2) / finest) * finest] if spread > finest else []
    )


def _name(label: Label, low: float, high: float) -> str:
    if low == -math.inf:
        return f"under {label.value(high)}"
    if high == math.inf:
        return f"{label.value(low)} or more"
    return f"{label.number(low)} to {label.value(high)}"
