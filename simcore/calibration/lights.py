"""Fits the green times of lights whose plans were assumed. A stated plan is a fact, and stays."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simcore.arrays import Floats
from simcore.experiments.days import usual_scenario
from simcore.inputs.tables.equipment import Light
from simcore.inputs.tables.periods import DayParts
from simcore.scenario.intervals import lights_by_call
from simcore.scenario.scenario import Scenario
from simcore.typical.lights import CYCLE, delay_of_red, has_assumed_plan

_STOPPING = 7.0  # s that braking and starting again cost, at a usual speed
_LONGEST_RED = 0.85 * CYCLE


class Lights:
    """Fits each assumed light's red time as trams meet it, so any priority is included.

    Delays are mean seconds, by interval and, where they have a second axis, by part of the day.
    """

    def __init__(
        self,
        scenario: Scenario,
        intervals: Sequence[tuple[str, str]],
        runs: Floats,
        parts: DayParts,
    ) -> None:
        met = _lights_by_interval(scenario)
        self._lights = sorted({light for pair in intervals for light in met[pair]}, key=_order)
        columns = {light: column for column, light in enumerate(self._lights)}
        self._is_met = np.zeros((len(intervals), len(columns)))
        for row, pair in enumerate(intervals):
            self._is_met[row, [columns[light] for light in met[pair]]] = 1.0
        self.counts = self._is_met.sum(axis=1).astype(int)
        self._weights, self._parts = self._is_met * runs[:, None], parts
        self._delays = np.zeros((len(self._lights), len(parts.names)))

    @property
    def most_delay(self) -> Floats:
        return np.asarray(self.counts * delay_of_red(_LONGEST_RED, CYCLE, _STOPPING))

    def share_out(self, delays: Floats) -> Floats:
        """Spreads the wanted delays over the lights, and returns what each interval then gets."""
        each = delays.clip(0, self.most_delay[:, None]) / self.counts.clip(1)[:, None]
        self._delays = self._weights.T @ each / self._weights.sum(axis=0)[:, None]
        return np.asarray(self._is_met @ self._delays)

    def waits(self, delays: Floats, moments: Floats) -> Floats:
        """Seconds waited, by interval and tram. `moments` are arrivals as shares of the cycle."""
        red, total = _red_for(delays / self.counts.clip(1))[:, None], np.zeros((len(delays), 1))
        for number in range(self.counts.max(initial=0)):
            until_green = CYCLE * moments[number % len(moments)]
            is_held = (until_green < red) & (number < self.counts[:, None])
            total = total + is_held * (until_green + _STOPPING)
        return total

    def fitted(self) -> dict[Light, Light]:
        """Maps each assumed light to its fitted replacement."""
        greens = (CYCLE - _red_for(self._delays)).round(1).tolist()
        return {
            light: replace(
                light,
                green=(usual := max(own, key=own.count)),
                green_by_period=tuple(
                    each for each in zip(self._parts.names, own, strict=True) if each[1] != usual
                ),
                has_priority=False,
                longest_extension=None,
                shortest_red=None,
            )
            for light, own in zip(self._lights, greens, strict=True)
        }


def _red_for(delays: Floats) -> Floats:
    return np.asarray(np.sqrt(_STOPPING**2 + 2 * CYCLE * delays) - _STOPPING)


def _order(light: Light) -> tuple[str, tuple[float, float]]:
    return light.name, light.point


def _lights_by_interval(scenario: Scenario) -> dict[tuple[str, str], set[Light]]:
    """The assumed lights in each interval."""
    inputs, met = scenario.inputs, defaultdict(set)
    for (path, call), numbers in lights_by_call(usual_scenario(scenario)).items():
        if 0 < call < len(path.stops):
            start, end = map(inputs.stop_map.resolve, path.stops[call - 1 : call + 1])
            for light in (scenario.day.lights[number].fixture for number in numbers):
                if has_assumed_plan(light, inputs.settings.operation):
                    met[start, end].add(light)
    return met
