"""The arithmetic of iterative proportional fitting, on sparse matrices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from simcore.arrays import Floats

_MOST_ROUNDS, _FEWEST_ROUNDS, _MOST_WORK = 3000, 50, 400_000_000  # the last in cells visited
_SETTLED = 1e-6  # share of all boardings


@dataclass(frozen=True)
class CountedSide:
    """One of the two sets of counts that the fit takes turns on."""

    shares: csr_array
    targets: Floats

    def fitted(self, journeys: Floats) -> Floats:
        return np.asarray(journeys @ self.shares)


def fit_journeys(guess: Floats, on: CountedSide, off: CountedSide, stops: Sequence[str]) -> Floats:
    """Scales the guess to both sides. Where they contradict, each stop's boardings are met.

    They are met in sum over its lines, as forcing each line's share would spoil the alightings.
    """
    rounds = _MOST_WORK // max(on.shares.nnz + off.shares.nnz, 1)
    journeys = guess * on.targets.sum() / (guess.sum() or 1.0)
    journeys = _in_turns(journeys, (off, on), min(max(rounds, _FEWEST_ROUNDS), _MOST_ROUNDS))
    cells, groups = np.arange(len(stops)), np.unique(stops, return_inverse=True)[1]
    summing = csr_array((np.ones(len(stops)), (cells, groups)))
    by_stop = CountedSide(
        csr_array(on.shares @ summing), np.bincount(groups, on.targets).astype(float)
    )
    return _in_turns(journeys, (by_stop,), _FEWEST_ROUNDS)


def _in_turns(journeys: Floats, sides: Sequence[CountedSide], rounds: int) -> Floats:
    """Scales each window by the mean of what its cells lack."""
    weights = [np.asarray(side.shares.sum(axis=1)) for side in sides]
    for _ in range(rounds):
        before = journeys
        for side, weight in zip(sides, weights, strict=True):
            ratios = side.targets / np.maximum(side.fitted(journeys), 1e-100)
            factors = np.ones(len(weight))
            np.divide(side.shares @ ratios, weight, out=factors, where=weight > 0)
            journeys = journeys * factors
        journeys[journeys < 1e-60] = 0.0  # or they would become subnormal numbers, which are slow
        if np.abs(journeys - before).sum() <= _SETTLED * journeys.sum():
            break
    return journeys
