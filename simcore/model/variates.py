"""Distributions in the form that the engine draws from."""

import math

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.tables.distributions import Distribution
from simcore.model import layout
from simcore.model.layout import Variate
from simcore.model.records import Records, records_from


class Variates:
    """Numbers each distinct distribution."""

    def __init__(self) -> None:
        self._numbers: dict[Distribution, int] = {}

    def number(self, distribution: Distribution) -> int:
        return self._numbers.setdefault(distribution, len(self._numbers))

    def tables(self) -> tuple[Records[Variate], Floats]:
        rows = []
        samples: list[float] = []
        for distribution in self._numbers:
            kind, location, scale = _parameters(distribution)
            rows.append(
                {
                    "kind": kind,
                    "expected": distribution.mean,
                    "location": location,
                    "scale": scale,
                    "lowest": distribution.lowest,
                    "highest": distribution.highest,
                    "first_sample": len(samples),
                    "sample_count": len(distribution.samples),
                }
            )
            samples += distribution.samples
        return records_from(Variate, rows), np.array(samples, dtype=float)


def _parameters(distribution: Distribution) -> tuple[int, float, float]:
    mean, sd = distribution.mean, distribution.sd
    match distribution.kind:
        case "normal":
            return layout.NORMAL, mean, sd
        case "lognormal":
            variance = math.log1p((sd / mean) ** 2)
            return layout.LOGNORMAL, math.log(mean) - variance / 2, math.sqrt(variance)
        case "gamma":
            return layout.GAMMA, (mean / sd) ** 2, sd**2 / mean
        case "exponential":
            return layout.EXPONENTIAL, 0.0, mean
        case "uniform":
            return layout.UNIFORM, mean - math.sqrt(3) * sd, math.sqrt(12) * sd
        case "empirical":
            return layout.EMPIRICAL, 0.0, 0.0
    return layout.CONSTANT, mean, 0.0
