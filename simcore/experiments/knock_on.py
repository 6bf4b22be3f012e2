"""What a day's disruptions cost, against the same day without them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.engine.simulation import Simulation
from simcore.kpis.estimates import Estimate, Estimates, as_estimate
from simcore.scenario.scenario import Scenario

_NOTICEABLE = 60.0  # s later than on the undisturbed day
_SPELL = 1200.0  # s


class KnockOn(NamedTuple):
    """A trip's delay is the most that it ran behind the undisturbed day. Delays are summed."""

    trips_hit: float
    direct_delay: float
    trips_delayed: float
    knock_on_delay: float
    missed_visits: float
    recovery_time: float


def measure_knock_on(scenario: Scenario, day: Simulation, usual: Simulation) -> KnockOn:
    """A trip is hit if a disruption holds, slows, diverts or shortens it. The rest is knock-on."""
    trips, working = scenario.day.timetable.trips, scenario.day
    ends = np.cumsum([len(trip.stops) for trip in trips])
    firsts = np.append(0, ends[:-1])
    times = _due_times(day, ends)
    later, is_missed = np.nan_to_num(times - _due_times(usual, ends)), np.isnan(times)
    worst = np.maximum(np.maximum.reduceat(later, firsts), 0.0)
    is_hit = np.logical_or.reduceat(is_missed, firsts)
    disrupted = np.flatnonzero(day.disrupted)
    is_hit[[working.movements[number].stint.number for number in disrupted]] = True
    over = max(incident.end for incident in working.incidents)
    cost = KnockOn(
        trips_hit=float(is_hit.sum()),
        direct_delay=round(float(worst[is_hit].sum()), 3),
        trips_delayed=float((worst[~is_hit] > _NOTICEABLE).sum()),
        knock_on_delay=round(float(worst[~is_hit].sum()), 3),
        missed_visits=float(is_missed.sum()),
        recovery_time=round(float(times[later > _NOTICEABLE].max(initial=over) - over), 3),
    )
    if not scenario.patronage:
        return cost
    # Passengers pass every small difference on, so the two days never become the same again. As
    # many trips then run earlier by chance as later, and those are taken off.
    earlier = np.maximum(np.maximum.reduceat(-later, firsts), 0.0)[~is_hit]
    return cost._replace(
        trips_delayed=max(cost.trips_delayed - float((earlier > _NOTICEABLE).sum()), 0.0),
        knock_on_delay=round(max(cost.knock_on_delay - float(earlier.sum()), 0.0), 3),
        recovery_time=round(until_even(times - over, later), 3),
    )


def until_even(times: Floats, later: Floats) -> float:
    """The last late visit before the first spell in which chance explains most of the late ones."""
    late, early = (times[(times > 0) & (sign * later > _NOTICEABLE)] for sign in (1, -1))
    count = int(late.max(initial=0) // _SPELL) + 2
    lates, earlies = (np.histogram(each, count, (0, count * _SPELL))[0] for each in (late, early))
    return float(late[late < _SPELL * np.argmax(lates <= 2 * earlies)].max(initial=0))


def estimate_knock_on(days: Iterable[Sequence[float]]) -> dict[str, Estimate]:
    """Each figure over the replications. It is empty for a scenario with no disruptions."""
    totals = Estimates()
    for day in days:
        totals.add(np.array(day))
    estimates = map(as_estimate, totals.mean, totals.half_width)
    return dict(zip(KnockOn._fields, estimates, strict=False))


def _due_times(day: Simulation, ends: Ints) -> Floats:
    times = day.departures.copy()
    times[ends - 1] = day.arrivals[ends - 1]
    return times
