"""The gaps between departures: how regular they are, and how long a passenger waits in them.

Compiled, because a dashboard's filter computes every replication again while the planner waits.
"""

import math

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.compiling.kernels import entry_point, kernel
from simcore.kpis.grouped import Groups
from simcore.kpis.scope import Scope
from simcore.model.records import Records, as_array, records

# A longer scheduled gap is a break in the service, in which nobody turns up at random.
LONGEST_HEADWAY = 3600.0  # s

_BUNCHED = 0.25  # of the scheduled headway
_MEANS = ("prdm", "headway_cv", "excess_wait", "bunching", "wait")


class Departure:
    visit: int
    scheduled: float  # ms
    spell: int  # no headway reaches from one spell into the next


class Figures:
    """The KPIs of one group's headways."""

    departures: float
    prdm: float
    headway_cv: float
    excess_wait: float
    bunching: float
    wait: float


class Headways:
    """Measures headways between the `chosen` visits of a scope, in each of `count` groups.

    A scheduled gap over `longest` seconds is not a headway. A group with several directions gets
    the mean of those, weighted by their departures.
    """

    def __init__(
        self, scope: Scope, chosen: Bools, groups: Ints, count: int, longest: float = math.inf
    ) -> None:
        ways = scope.by_way(groups)
        visits = scope.schedule.in_order(ways, scope.counted & chosen)
        times = scope.schedule.departures[visits]
        is_break = (np.diff(scope.period.spells(times)) != 0) | (np.diff(times) > longest)
        firsts = np.flatnonzero(np.diff(ways[visits], prepend=-1))
        self._starts = np.append(firsts, len(visits))
        self._groups = Groups(groups[visits[firsts]], count)
        self._planned = records(
            Departure,
            len(visits),
            visit=visits,
            scheduled=np.rint(times * 1000),
            spell=np.append(0, np.cumsum(is_break))[: len(visits)],
        )

    def __call__(self, departures: Floats, *, skips_unknown: bool = False) -> dict[str, Floats]:
        """The `Figures` of each group. `skips_unknown` leaves out headways that span a NaN."""
        figures = records(Figures, len(self._starts) - 1)
        scratch = np.empty((3, np.diff(self._starts).max(initial=0)))
        _measure_groups(self._planned, self._starts, departures, skips_unknown, figures, scratch)
        by_way = as_array(figures)
        counts = by_way["departures"]
        means = {name: self._groups.weighted_mean(by_way[name], counts) for name in _MEANS}
        return means | {"departures": self._groups.sum(counts)}


@entry_point
def _measure_groups(
    departures: Records[Departure],
    starts: Ints,
    actual: Floats,
    skips_unknown: bool,
    figures: Records[Figures],
    scratch: Floats,
) -> None:
    """Sorts scheduled and actual departures separately: to a passenger, any tram will do."""
    planned, real, spells = scratch[0], scratch[1], scratch[2]
    for group in range(len(figures)):
        count = unknown = 0
        for index in range(starts[group], starts[group + 1]):
            departure = departures[index]
            if math.isnan(actual[departure.visit]):
                unknown += skips_unknown
                continue
            planned[count], spells[count] = departure.scheduled, departure.spell + unknown
            _insert_in_order(real, count, np.rint(actual[departure.visit] * 1000))
            count += 1
        figures[group].departures = count
        _measure(figures[group], planned, real, _to_headways(planned, real, spells, count))


@kernel
def _insert_in_order(times: Floats, count: int, time: float) -> None:
    """An insertion sort, which is quick because vehicles seldom leave out of turn."""
    while count > 0 and times[count - 1] > time:
        times[count] = times[count - 1]
        count -= 1
    times[count] = time


@kernel
def _to_headways(planned: Floats, real: Floats, spells: Floats, count: int) -> int:
    """Overwrites the times with the gaps between them, and returns how many those are."""
    gaps = 0
    for index in range(count - 1):
        if spells[index] == spells[index + 1]:
            planned[gaps] = planned[index + 1] - planned[index]
            real[gaps] = real[index + 1] - real[index]
            gaps += 1
    return gaps


@kernel
def _measure(figures: Figures, planned: Floats, real: Floats, gaps: int) -> None:
    """The headways are in milliseconds."""
    figures.prdm = figures.headway_cv = figures.bunching = math.nan
    figures.excess_wait = figures.wait = math.nan
    planned_span = real_span = 0.0
    for index in range(gaps):
        planned_span += planned[index]
        real_span += real[index]
    if planned_span == 0.0:
        return
    mean_error = (real_span - planned_span) / gaps
    apart = bunched = deviation = variation = 0.0
    for index in range(gaps):
        scheduled, headway = planned[index], real[index]
        variation += (headway - scheduled - mean_error) ** 2
        if scheduled > 0.0:
            apart += 1
            deviation += abs(headway - scheduled) / scheduled
            bunched += headway < _BUNCHED * scheduled
    figures.prdm, figures.bunching = deviation / apart, bunched / apart
    figures.headway_cv = math.sqrt(variation / gaps) / (planned_span / gaps)
    figures.wait = _mean_wait(real, planned, gaps, math.inf)
    longest = LONGEST_HEADWAY * 1000
    figures.excess_wait = _mean_wait(real, planned, gaps, longest) - _mean_wait(
        planned, planned, gaps, longest
    )


@kernel
def _mean_wait(headways: Floats, planned: Floats, gaps: int, longest: float) -> float:
    """In seconds, over the headways that are planned no longer than `longest`."""
    span = squares = 0.0
    for index in range(gaps):
        if planned[index] <= longest:
            span += headways[index]
            squares += headways[index] ** 2
    return squares / span / 2000 if span > 0.0 else math.nan
