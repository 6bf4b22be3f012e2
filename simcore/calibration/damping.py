"""Shortens the steps of the fit where queues make an interval answer them several times over.

Near a junction's capacity, a second more for each tram is many more for those behind it. Full
steps would swing between an empty junction and a jammed one, and never settle.
"""

import numpy as np

from simcore.arrays import Floats

_CLEAR_SHARE, _CLEAR_ERRORS = 0.05, 3.0  # of the mean and standard errors: a miss beyond chance
_MULTIPLIED = 1.5  # times the change of the stand-in, which has no queues
_SHORTEST = 0.1


class Damping:
    def __init__(self, means: Floats, errors: Floats) -> None:
        """The recorded mean running times, and their standard errors."""
        self._means = means
        self._clear = np.maximum(_CLEAR_SHARE * means, _CLEAR_ERRORS * errors)
        self._longest = np.ones_like(means)
        self._last = np.zeros((3, len(means)))

    @property
    def longest(self) -> Floats:
        """By interval, the share of a change that the stand-in is to make. Queues make the rest."""
        return self._longest.clip(_SHORTEST)

    def steps(self, wanted: Floats, found: Floats, stand_in: Floats, step: float) -> Floats:
        """By interval, the share of its gaps to make up, from this run's mean running times.

        A step that a queue has made overshoot is cut to the share that would have hit the mark.
        """
        miss = np.where(np.abs(found - wanted) > self._clear, found - wanted, 0.0)
        # A jam grows without bound, so its length says little about how far back to go.
        of_jam = self._means / (self._means + miss.clip(0))
        miss *= of_jam
        missed, had_found, had_stand_in = self._last
        self._last = np.array([miss, found, stand_in])
        is_multiplied = np.abs(found - had_found) > _MULTIPLIED * np.abs(stand_in - had_stand_in)
        swings = is_multiplied & (missed * miss < 0)
        self._longest[swings] *= missed[swings] / (missed - miss)[swings]
        longest = np.where(self._longest < 1, self.longest * of_jam, 1.0)
        return np.asarray(np.minimum(step, longest))
