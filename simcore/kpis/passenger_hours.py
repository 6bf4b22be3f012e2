"""The time that passengers win or lose, pair of stops by pair of stops, and who is stranded."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from simcore.arrays import Bools, Floats, Ints
from simcore.kpis.estimates import Estimates
from simcore.kpis.grouped import ratio
from simcore.kpis.travels import Travels
from simcore.passengers.following import LONGEST_DELAY

HOURS, STRANDED = OF_ALL_JOURNEYS = ("passenger_hours", "stranded")
STRANDING_HOURS = LONGEST_DELAY / 3600  # the longest that anybody waits before giving up
LEAST_SECONDS = 10.0  # by which a journey has to change for its passengers to gain or lose

_BY_CHANCE = 0.05  # of the journeys that are said to change
_PAIRS_PER_FREEDOM, _MOST_LENT_FREEDOM = 100, 1.5  # Kraków's variants fit 1.3 to 2


class Journey(NamedTuple):
    """A pair of stops. Its figures are means over the replications."""

    origin: int
    destination: int
    passengers: float  # who arrive on both sides
    base_seconds: float  # of each
    seconds: float  # variant minus base
    half_width: float


@dataclass(frozen=True)
class _Side:
    """By pair of the places that both sides have."""

    started: Floats
    arrived: Floats
    seconds: Floats  # of each who arrives
    by_time: tuple[Floats, Floats]  # `started_at` and `excess_at`

    @staticmethod
    def of(travels: Travels, names: list[str]) -> "_Side":
        numbers = {name: number for number, name in enumerate(travels.names.tolist())}
        own, shared = [numbers[name] for name in names], np.full(len(numbers), -1)
        shared[own] = np.arange(len(own))
        origins, destinations = shared[travels.origins], shared[travels.destinations]
        kept = (origins >= 0) & (destinations >= 0)

        def square(values: Floats | Ints) -> Floats:
            cells = np.zeros((len(own), len(own)))
            cells[origins[kept], destinations[kept]] = values[kept]
            return cells

        arrived = square(travels.arrived)
        by_time = travels.started_at[own].astype(float), travels.excess_at[:, own].astype(float)
        seconds = ratio(square(travels.seconds), arrived)
        return _Side(square(travels.started), arrived, seconds, by_time)

    def bias_beside(self, other: "_Side") -> Floats:
        """By origin: what those whom the other side lacks add to the mean time, and to the share
        stranded. More demand in the peak, when trams are frequent, shortens the mean journey.
        """
        started, excess = self.by_time
        both = np.minimum(started, other.by_time[0])
        left_out = np.nansum(excess * (1 - ratio(both, started)), axis=2)
        return np.asarray(left_out / np.maximum(both.sum(axis=1), 1))

    def stranded_of(self, started: Floats) -> Floats:
        return np.nan_to_num(ratio(started * (self.started - self.arrived), self.started))


class PassengerHours:
    """Counts only the passengers that both sides have. Places go by name.

    `totals` has a row for each origin and then the network's. In it stand the base, the variant and
    their difference, each with the passengers, their hours, and the number stranded.
    """

    def __init__(self) -> None:
        self.names: list[str] = []
        self.points: Floats = np.zeros((0, 2))
        self.totals, self.started, self.count = Estimates(), Estimates(), 0
        self._seconds, self._sums = Estimates(), np.zeros((4, 0, 0))

    def add(self, before: Travels, after: Travels) -> None:
        """Counts one replication of each side."""
        if not self.count:
            is_shared = np.isin(after.names, before.names)
            self.names, self.points = after.names[is_shared].tolist(), after.points[is_shared]
            self._sums = np.zeros((4, len(self.names), len(self.names)))
        base, variant = _Side.of(before, self.names), _Side.of(after, self.names)
        started = np.minimum(base.started, variant.started)
        stranded = base.stranded_of(started), variant.stranded_of(started)
        arrived = started - np.maximum(*stranded)
        biases = np.array([base.bias_beside(variant), variant.bias_beside(base)])
        old, new = np.array([base.seconds, variant.seconds]) - biases[:, 0, :, None]
        spent = np.nan_to_num(arrived * old)
        longer = _unflattered(np.nan_to_num(arrived * (new - old)), stranded[1] - stranded[0])

        sides = (
            [started, spent / 3600, stranded[0]],
            [started, (spent + longer) / 3600, stranded[1]],
        )
        both = np.array([[each.sum(axis=1) for each in side] for side in sides])
        both[:, 2] = np.maximum(both[:, 2] - both[:, 0] * biases[:, 1], 0)
        rows = np.moveaxis(np.concatenate([both, np.diff(both, axis=0)]), -1, 0)
        self.totals.add(np.concatenate([rows, rows.sum(axis=0, keepdims=True)]))
        self.started.add(np.array([before.started.sum(), after.started.sum()], dtype=float))
        self._seconds.add(ratio(longer, arrived))
        self._sums += [arrived, spent, longer, arrived > 0]
        self.count += 1

    def journeys(self, *, is_exact: bool) -> tuple[list[Journey], float]:
        """Those that change by enough and beyond chance, and the passengers of all the others."""
        arrived, spent, longer, counts = self._sums
        seconds, half_widths = ratio(longer, arrived), self._seconds.half_width
        changes = np.abs(seconds) >= LEAST_SECONDS
        if not is_exact:
            changes &= _beyond_chance(self._seconds, counts, arrived)
        figures = (arrived / self.count, ratio(spent, arrived), seconds, half_widths)
        columns = [*np.nonzero(changes), *(each[changes] for each in figures)]
        found = list(map(Journey, *(column.tolist() for column in columns)))
        return found, float(arrived[~changes].sum() / self.count)


def _unflattered(longer: Floats, more_stranded: Floats) -> Floats:
    """The side that strands more of a pair may be rid of its slowest journeys. That is no gain."""
    explained = more_stranded * LONGEST_DELAY
    is_flattered = longer * explained < 0
    rest = np.sign(longer) * np.maximum(np.abs(longer) - np.abs(explained), 0)
    return np.where(is_flattered, rest, longer)


def _beyond_chance(seconds: Estimates, counts: Floats, arrived: Floats) -> Bools:
    """By Benjamini and Hochberg (1995), since intervals alone would pick a twentieth of all pairs.

    A few replications tell little of one pair's variance, so it leans on the usual (Smyth, 2004).
    """
    is_clear, is_tested = np.zeros(counts.shape, dtype=bool), counts > 1
    if not is_tested.any():
        return is_clear
    freedom, sizes = counts[is_tested] - 1, arrived[is_tested]
    variances = (seconds.half_width[is_tested] / scipy.special.stdtrit(freedom, 0.975)) ** 2 * sizes
    lent = min(len(sizes) / _PAIRS_PER_FREEDOM, _MOST_LENT_FREEDOM)
    variances = (freedom * variances + lent * np.median(variances)) / (freedom + lent)
    errors = np.maximum(np.sqrt(variances / sizes), 1e-9)
    chances = 2 * scipy.special.stdtr(freedom + lent, -np.abs(seconds.mean[is_tested]) / errors)
    ranked = np.sort(chances)
    passed = ranked[ranked <= _BY_CHANCE * np.arange(1, len(ranked) + 1) / len(ranked)]
    is_clear[is_tested] = chances <= passed.max(initial=-1.0)
    return is_clear
