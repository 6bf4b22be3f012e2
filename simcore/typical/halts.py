"""Typical halting times: longer at busy stops, and in the peak."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from simcore.inputs.content import Inputs
from simcore.inputs.tables.distributions import Distribution
from simcore.inputs.tables.rules import ALL, Rules
from simcore.routes.stops import Stop
from simcore.typical.rhythm import Demand, Rhythm

USUAL_HALT = 17.0  # s, at a stop with the median service
PER_DOUBLING = 3.0  # s more for twice that service
SHORTEST_MEAN, LONGEST_MEAN = 12.0, 35.0
FACTORS = {Demand.QUIET: 0.85, Demand.USUAL: 1.0, Demand.PEAK: 1.15}

_SPREAD = 0.5  # of the mean
_SHORTEST = 3.0  # s


@dataclass(frozen=True)
class Halts:
    """The mean at each stop, between the peaks."""

    means: dict[str, float]
    are_published: bool

    @staticmethod
    def of(inputs: Inputs, stops: Mapping[str, Stop]) -> "Halts":
        published = _published(inputs)
        means = _by_service(inputs, stops) | published
        bounded = {
            stop: min(max(mean, SHORTEST_MEAN), LONGEST_MEAN)
            for stop, mean in means.items()
            if stop in stops
        }
        return Halts(bounded, bool(published))

    def rules(self, rhythm: Rhythm) -> Rules[Distribution]:
        def halts(stop: str, mean: float) -> dict[tuple[str, ...], Distribution]:
            periods = zip(rhythm.parts.names, rhythm.demands, strict=True)
            unusual = {name: demand for name, demand in periods if demand != Demand.USUAL}
            return {
                (stop, ALL, period): _distribution(mean * FACTORS[demand])
                for period, demand in ({ALL: Demand.USUAL} | unusual).items()
            }

        means = {ALL: USUAL_HALT} | self.means
        values = {key: each for row in means.items() for key, each in halts(*row).items()}
        return Rules(("stop", "line", "period"), values=values)


def _distribution(mean: float) -> Distribution:
    return Distribution("lognormal", round(mean, 1), round(mean * _SPREAD, 1), _SHORTEST)


def _by_service(inputs: Inputs, stops: Mapping[str, Stop]) -> dict[str, float]:
    """Mean halts from how many trams call, counting all platforms of one name together."""
    calls = Counter(stop for trip in inputs.all_trips for stop in trip.stops)
    listed, resolve = inputs.timetable.stops, inputs.stop_map.resolve
    names = {stop: listed[stop].name for stop in calls if stop in listed}
    names |= {s: stops[resolve(s)].name for s in calls.keys() - names if resolve(s) in stops}
    service: Counter[str] = Counter()
    for stop, name in names.items():
        service[name] += calls[stop]
    usual = statistics.median(service.values())
    return {
        resolve(stop): USUAL_HALT + PER_DOUBLING * math.log2(service[name] / usual)
        for stop, name in sorted(names.items())
    }


def _published(inputs: Inputs) -> dict[str, float]:
    """The timetable's own halts, if they are in seconds and differ from stop to stop."""
    standing = defaultdict(list)
    for trip in inputs.all_trips:
        times = (trip.departures - trip.arrivals)[1:-1]
        for stop, seconds in zip(trip.stops[1:-1], times.tolist(), strict=True):
            standing[inputs.stop_map.resolve(stop)].append(seconds)
    medians = {stop: float(np.median(each)) for stop, each in sorted(standing.items())}
    in_seconds = [seconds for seconds in medians.values() if seconds % 60]
    is_telling = len(in_seconds) > len(medians) / 2 and len(set(in_seconds)) > 1
    return {stop: seconds for stop, seconds in medians.items() if seconds} if is_telling else {}
