"""Rounding keeps the last bits of a drawing's coordinates from deciding who goes first."""

import numpy as np

from simcore.arrays import Floats

_STEPS_PER_UNIT = 10_000


def rounded(value: float) -> float:
    return round(value * _STEPS_PER_UNIT) / _STEPS_PER_UNIT


def all_rounded(values: Floats) -> Floats:
    return np.rint(values * _STEPS_PER_UNIT) / _STEPS_PER_UNIT
