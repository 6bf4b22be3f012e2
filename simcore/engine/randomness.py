"""Keyed random numbers: a draw depends on what it is for, never on the order of events."""

import math

import numpy as np

from simcore.compiling.kernels import kernel
from simcore.engine.state import State
from simcore.model.layout import (
    CONSTANT,
    EXPONENTIAL,
    GAMMA,
    LOGNORMAL,
    NORMAL,
    UNIFORM,
    Model,
    Variate,
)

HALT, SECOND_HALT, ENTRY_CHANCE, ENTRY_DELAY, TEMPERAMENT, BOARDERS, HOLD_UP = range(7)

_MANY = 500.0  # a mean from which the normal distribution stands in for Poisson's


@kernel
def key_for(model: Model, state: State, number: int, stop_key: int, purpose: int) -> int:
    return mix(mix(mix(state.run[0].key, model.movements[number].key), stop_key), purpose)


@kernel
def uniform(key: int, draw: int) -> float:
    """Strictly between 0 and 1."""
    return ((mix(key, draw) >> 11) + 0.5) / 2.0**52


@kernel
def normal(key: int, draw: int) -> float:
    """Box and Muller's transform. It uses this draw and the next."""
    radius = math.sqrt(-2.0 * math.log(uniform(key, draw)))
    return radius * math.cos(2.0 * math.pi * uniform(key, draw + 1))


@kernel
def duration(model: Model, state: State, number: int, key: int) -> float:
    variate = model.variates[number]
    value = variate.expected
    if variate.kind != CONSTANT and not state.run[0].is_deterministic:
        value = _draw(model, variate, key)
    return min(max(value, variate.lowest), variate.highest)


@kernel
def poisson(mean: float, key: int) -> float:
    """By inversion, so that a longer wait never brings fewer passengers."""
    if mean > _MANY:
        return max(mean + math.sqrt(mean) * normal(key, 0), 0.0)
    left, chance, count = uniform(key, 0), math.exp(-mean), 0.0
    while left > chance > 0.0:
        left -= chance
        count += 1.0
        chance *= mean / count
    return count


@kernel
def _draw(model: Model, variate: Variate, key: int) -> float:
    """Every distribution rises with one normal draw, so a long halt stays long in a variant."""
    z = normal(key, 0)
    if variate.kind == NORMAL:
        return variate.location + variate.scale * z
    if variate.kind == LOGNORMAL:
        return math.exp(variate.location + variate.scale * z)
    if variate.kind == GAMMA:
        return variate.scale * _gamma(variate.location, z, key)
    above = 0.5 * math.erfc(z / math.sqrt(2.0))
    if variate.kind == EXPONENTIAL:
        return -variate.scale * math.log(above)
    if variate.kind == UNIFORM:
        return variate.location + variate.scale * (1.0 - above)
    rank = min(int((1.0 - above) * variate.sample_count), variate.sample_count - 1)
    return float(model.samples[variate.first_sample + rank])


@kernel
def _gamma(shape: float, z: float, key: int) -> float:
    """Marsaglia and Tsang's method, which accepts the first normal draw 19 times in 20."""
    boost = math.pow(uniform(key, 2), 1.0 / shape) if shape < 1.0 else 1.0
    d = (shape + 1.0 if shape < 1.0 else shape) - 1.0 / 3.0
    draw = 3
    while True:
        v = (1.0 + z / math.sqrt(9.0 * d)) ** 3
        if v > 0.0 and math.log(uniform(key, draw)) < 0.5 * z * z + d * (1.0 - v + math.log(v)):
            return d * v * boost
        z = normal(key, draw + 1)
        draw += 3


@kernel
def mix(key: int, part: int) -> int:
    """A 63-bit hash of both, with the constants of SplitMix64."""
    z = np.uint64(key) + np.uint64(part + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(1)))
