"""Explains each interval's running times by its lights, hold-ups and drivers.

It works on a cheap stand-in for the simulator: free running, with the waits added.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv, ndtri

from simcore.arrays import Bools, Floats
from simcore.calibration.differences import Differences
from simcore.calibration.free_running import SHARES, WIDEST_SPREAD, FreeRunning, solve, spread_of
from simcore.calibration.lights import Lights
from simcore.inputs.settings.keys import FASTEST_RATIO, SLOWEST_RATIO

_TRAMS = 256
_USUAL_WIDEST = 0.2  # of the speed ratio
_LONGEST_HOLD_UP = 1200.0  # s
_VARIATIONS = np.geomspace(0.6, 3.0, 12)  # of hold-ups: from steady ones to rare and long ones


class Shape(NamedTuple):
    """Each interval's running time distribution, in seconds. `drivers` is their part of it."""

    mean: Floats
    spread: Floats
    variance: Floats
    drivers: Floats


@dataclass(frozen=True)
class Causes:
    """What makes up each interval's time. `at_lights` and `hold_ups` are mean seconds by period."""

    ratio: Floats
    ratio_sd: Floats
    at_lights: Floats
    hold_ups: Floats
    by_line: Floats  # what each adds to the hold-ups
    hold_up_sd: Floats
    shape: Shape  # of the running times that result
    surplus: Floats  # seconds by which even the highest ratio is too slow


@dataclass(frozen=True)
class RunningTimes:
    free: FreeRunning
    lights: Lights
    day: Differences
    lines: Differences

    def explain(self, wanted: Shape, ratio: Floats, is_chancy: Bools, fastest: float) -> Causes:
        """`ratio` is a first guess. Where an interval is not chancy, all its spread is drivers'.

        Lights take as much of the rest as they can, and then hold-ups. The speed ratio makes up
        the mean.
        """
        free, day = self.free, self.day
        ratio = np.where(is_chancy, ratio, self._ratio_for(wanted.mean, 0 * ratio, fastest))
        ratio_sd = self._ratio_sd(wanted, ratio, is_chancy)
        times = free.at(ratio[:, None] + ratio_sd[:, None] * ndtri(_chances()[0]))
        spare = (wanted.mean - free.mean(np.ones_like(ratio), ratio_sd)).clip(0)

        at_lights = self._at_lights(times, wanted.spread, spare)
        times = times + self.lights.waits(day.mean_of(at_lights), _chances()[2:])
        hold_up_sd = is_chancy * np.sqrt((wanted.variance - times.var(axis=1)).clip(0))
        usual, waits = _hold_ups(times, hold_up_sd, wanted.spread, spare - day.mean_of(at_lights))
        times = times + waits

        changes = day.seconds - (at_lights - day.mean_of(at_lights)[:, None])
        room = -changes.min(axis=1) - self.lines.seconds.min(axis=1)
        usual = np.maximum(usual, room)
        least, most = (
            wanted.mean - free.mean(np.full_like(ratio, bound), ratio_sd)
            for bound in (SLOWEST_RATIO, fastest)
        )
        lit = day.mean_of(at_lights)
        waiting = lit + usual.clip(least - lit, most - lit).clip(0, _LONGEST_HOLD_UP)
        ratio = self._ratio_for(wanted.mean - waiting, ratio_sd, fastest)
        ratio_sd = np.where(is_chancy, ratio_sd, self._ratio_sd(wanted, ratio, is_chancy))
        ratio = self._ratio_for(wanted.mean - waiting, ratio_sd, fastest)
        mean, drivers = free.mean(ratio, ratio_sd) + waiting, free.spread(ratio, ratio_sd)
        spread = np.where(is_chancy, _spread(times), drivers)
        # No hold-up is negative, so where the model has too little time, groups differ by less.
        share = ((waiting - lit) / room.clip(1e-9)).clip(0, 1)[:, None]
        hold_ups, by_line = (waiting - lit)[:, None] + share * changes, share * self.lines.seconds
        shape = Shape(mean, spread, times.var(axis=1), drivers)
        surplus = np.where(ratio > fastest - 0.001, mean - wanted.mean, 0.0).clip(0)
        hold_up_sd = np.minimum(hold_up_sd, _VARIATIONS[-1] * (waiting - lit))
        return Causes(ratio, ratio_sd, at_lights, hold_ups, by_line, hold_up_sd, shape, surplus)

    def _ratio_sd(self, wanted: Shape, ratio: Floats, is_chancy: Bools) -> Floats:
        """The spread of the speed ratio. Intervals with waits share one, as waits hide theirs."""
        # Near the highest ratio, a wider spread of it only makes the runs longer.
        widest = np.where(ratio > FASTEST_RATIO - 0.001, _USUAL_WIDEST, WIDEST_SPREAD)
        own = solve(lambda each: self.free.spread(ratio, each), wanted.spread, 0.0, widest)

        def of_chancy(sd: Floats) -> Floats:
            return np.array([self.free.spread(ratio, np.minimum(sd, own)) @ is_chancy])

        shared = solve(of_chancy, np.array([wanted.drivers @ is_chancy]), 0.0, _USUAL_WIDEST)
        return np.where(is_chancy, np.minimum(shared, own), own)

    def _ratio_for(self, seconds: Floats, sds: Floats, fastest: float) -> Floats:
        return solve(lambda each: -self.free.mean(each, sds), -seconds, SLOWEST_RATIO, fastest)

    def _at_lights(self, times: Floats, spread: Floats, spare: Floats) -> Floats:
        lights = self.lights
        if not lights.counts.any():
            return np.zeros_like(self.day.seconds)
        most = np.minimum(lights.most_delay, spare)
        usual = solve(
            lambda each: _spread(times + lights.waits(each, _chances()[2:])), spread, 0, most
        )
        return lights.share_out(usual[:, None] + self.day.seconds)


def _hold_ups(times: Floats, sd: Floats, spread: Floats, spare: Floats) -> tuple[Floats, Floats]:
    """The mean hold-up that best gives the wanted spread within the spare time, and its draws."""
    means = sd[:, None] / _VARIATIONS
    waits = means[:, :, None] * _gamma_draws()
    misses = np.abs(_spread(times[:, None] + waits) - spread[:, None])
    is_too_long = means > np.maximum(spare, means[:, -1])[:, None]
    best = np.arange(len(sd)), np.where(is_too_long, np.inf, misses).argmin(axis=1)
    return means[best], waits[best]


def _spread(times: Floats) -> Floats:
    return spread_of(np.sort(times)[..., (SHARES * _TRAMS).astype(int)])


@cache
def _chances() -> Floats:
    """Evenly spread and independent, for each tram: its driver, its hold-up, and some lights."""
    from scipy.stats import qmc  # here, since it would cost every process half a second

    return np.asarray(qmc.Sobol(8, scramble=False).random(_TRAMS).T + 0.5 / _TRAMS)


@cache
def _gamma_draws() -> Floats:
    """Gamma draws with a mean of 1, in a row for each of the `_VARIATIONS`."""
    shapes = _VARIATIONS[:, None] ** -2
    draws = gammaincinv(shapes, _chances()[1]) / shapes
    return np.asarray(1 + (draws - 1) * _VARIATIONS[:, None] / draws.std(axis=1, keepdims=True))
