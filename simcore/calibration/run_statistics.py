"""The statistics of each interval's running times that calibration matches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl
from scipy.special import ndtri

from simcore.arrays import Floats, Ints
from simcore.calibration.free_running import SCORES, SHARES, spread_of
from simcore.observed.measures import INTERVAL

_USUAL_DIFFERENCE = 0.2  # between an interval's `persistence` and the network's
_ROUNDS = 6
_MOST_LUCK = 2.5  # standard errors; a larger difference between trips is no luck


@dataclass(frozen=True)
class Runs:
    """Running times, in the order of their intervals and then of their lengths."""

    count: int  # of intervals
    intervals: Ints
    trips: Ints
    lines: Ints
    times: Floats  # of day
    seconds: Floats

    @staticmethod
    def of(
        calls: pl.DataFrame, intervals: Sequence[tuple[str, str]], lines: Sequence[str]
    ) -> "Runs":
        """The runs among these calls. A line that is not listed is numbered after the last."""
        numbered = pl.DataFrame(intervals, calls[INTERVAL].schema, orient="row")
        line = pl.col("line").replace_strict(lines, range(len(lines)), default=len(lines))
        runs = (
            calls.lazy()
            .drop_nulls("running")
            .join(numbered.lazy().with_row_index("interval"), INTERVAL)
            .select("interval", "trip", line, "time", "running")
            .sort("interval", "running", "trip")
            .collect()
        )
        of_run, trips, of_line = runs["interval", "trip", "line"].cast(pl.Int64).to_numpy().T
        trips = (np.cumsum(np.bincount(trips) > 0) - 1)[trips]  # numbered with no gaps
        return Runs(len(intervals), of_run, trips, of_line, *runs["time", "running"].to_numpy().T)

    @cached_property
    def counts(self) -> Ints:
        return np.bincount(self.intervals, minlength=self.count)

    @cached_property
    def beyond_the_mean(self) -> Floats:
        """The seconds by which each run is longer than its interval's mean."""
        return self.seconds - self.each(self.means(self.seconds))

    def means(self, values: Floats) -> Floats:
        """The mean of `values` in each interval, or NaN for one with no runs."""
        counts = np.where(self.counts, self.counts, np.nan)
        return np.asarray(np.bincount(self.intervals, values, self.count) / counts)

    def each(self, by_interval: Floats) -> Floats:
        """For each run, the value of its interval."""
        return np.repeat(by_interval, self.counts)

    def quantiles(self) -> Floats:
        ends = np.cumsum(self.counts)[:, None]
        firsts = ends - self.counts[:, None]
        places = np.clip(firsts + SHARES * (ends - firsts) - 0.5, firsts, ends - 1)
        seconds = np.append(self.seconds, 0.0)
        return np.asarray(np.interp(places, np.arange(len(seconds)), seconds))

    def scores(self) -> Floats:
        """Each run's rank in its interval, as a standard normal value."""
        seconds, starts = self.seconds.round(2), np.cumsum(self.counts) - self.counts
        is_new = np.ones(len(seconds), dtype=bool)
        is_new[1:] = (seconds[1:] != seconds[:-1]) | (self.intervals[1:] != self.intervals[:-1])
        firsts = np.flatnonzero(is_new)  # of the runs that tie, which share their mean rank
        ties, own = np.diff(firsts, append=len(seconds)), self.intervals[firsts]
        return np.repeat(ndtri((firsts - starts[own] + ties / 2) / self.counts[own]), ties)


@dataclass(frozen=True)
class Statistics:
    """Statistics of the running times, with a value for each interval.

    `persistence` is the correlation of a run with how slow its whole trip is. It tells drivers,
    who are slow all the way, from lights and hold-ups, which come by chance.
    """

    count: Ints
    mean: Floats
    sd: Floats
    quantiles: Floats  # at `SHARES`
    persistence: Floats
    slower: Floats  # how slow its drivers were, in standard deviations of all drivers
    wider: Floats  # the spread of its drivers, in the same unit

    @staticmethod
    def of(runs: Runs) -> "Statistics":
        mean, quantiles, scores = runs.means(runs.seconds), runs.quantiles(), runs.scores()
        sd = np.sqrt(runs.means(np.square(runs.beyond_the_mean)))
        drivers = _persistence(runs, scores), *_drivers_met(runs, scores)
        return Statistics(runs.counts, mean, sd, quantiles + 0 * mean[:, None], *drivers)

    @property
    def spread(self) -> Floats:
        """The deviation, without the tails."""
        return spread_of(self.quantiles)

    def drivers_beyond(self, other: "Statistics") -> tuple[Floats, Floats]:
        """The seconds by which drivers are slower here, and by which they spread more.

        Waits at junctions draw out the upper quantiles, so each counts by how dense it lies. The
        luck with drivers is taken off, which is most of what a few runs are off by.
        """
        slopes = np.gradient(other.quantiles, SCORES, axis=1).clip(1e-3)
        weights = np.minimum(np.quantile(slopes, 0.25, axis=1, keepdims=True) / slopes, 1.0) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        centre = weights @ SCORES
        around = SCORES - centre[:, None]

        def line(seconds: Floats) -> tuple[Floats, Floats]:
            slope = (weights * around * seconds).sum(axis=1) / (weights * around**2).sum(axis=1)
            return (weights * seconds).sum(axis=1) - slope * centre, slope

        longer, wider = line(self.quantiles - other.quantiles)
        error, spread = (
            _MOST_LUCK / np.sqrt(self.count),
            line(other.quantiles)[1] * self.persistence,
        )
        longer -= (self.slower - other.slower).clip(-error, error) * spread
        wider -= (self.wider / other.wider.clip(0.1) - 1).clip(-error / 2, error / 2) * spread
        return longer, wider


def _drivers_met(runs: Runs, scores: Floats) -> tuple[Floats, Floats]:
    """How slow and how varied each interval's drivers were, judged by their whole trips."""
    lengths = np.bincount(runs.trips)
    slower, wider, drivers = np.zeros(runs.count), np.ones(runs.count), scores
    for _ in range(_ROUNDS):
        drivers = np.bincount(runs.trips, runs.each(slower) + runs.each(wider) * scores) / lengths
        drivers = ((drivers - drivers.mean()) / drivers.std().clip(1e-6))[runs.trips]
        slower = runs.means(drivers)
        wider = np.sqrt(runs.means(np.square(drivers - runs.each(slower))))
    ordered = [np.sort(own) for own in np.split(drivers, np.cumsum(runs.counts))]
    quantiles = replace(runs, seconds=np.concatenate(ordered)).quantiles()
    return quantiles.mean(axis=1), spread_of(quantiles)


def _persistence(runs: Runs, scores: Floats) -> Floats:
    """Each interval's `persistence`, drawn towards the network's where it is uncertain."""
    others = np.bincount(runs.trips)[runs.trips] - 1
    rest = (np.bincount(runs.trips, scores)[runs.trips] - scores) / others.clip(1)
    if not (others.any() and scores.any()):
        return np.ones(runs.count)
    usual = np.sqrt(max((scores * rest).sum() / np.square(scores[others > 0]).sum().clip(1), 0.0))
    if not usual:
        return np.zeros(runs.count)
    rest -= runs.each(runs.means(rest))
    own, of_rest = (np.sqrt(runs.means(each * each)).clip(1e-6) for each in (scores, rest))
    correlation = runs.means(scores * rest) / (own * of_rest)
    # The rest of a trip shows its driver only in part.
    dilution = max(rest[others > 0].std() / usual, 1.0)
    doubt = np.square((1 - correlation**2) * dilution) / runs.counts.clip(1)
    weight = _USUAL_DIFFERENCE**2 / (_USUAL_DIFFERENCE**2 + doubt)
    return np.asarray((weight * correlation * dilution + (1 - weight) * usual).clip(0, 1))
