"""The statistics of each interval's running times that calibration matches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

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
        numbered = pl.DataFrame(intervals, INTERVAL, orient="row").with_row_index("interval")
        runs = calls.select(*INTERVAL, "trip", "line", "time", "running").drop_nulls("running")
        runs = runs.join(numbered, INTERVAL).sort("interval", "running", "trip")
        line = pl.col("line").replace_strict(lines, range(len(lines)), default=len(lines))
        numbers = runs.select("interval", pl.col("trip").rank("dense") - 1, line).cast(pl.Int64)
        return Runs(len(intervals), *numbers.to_numpy().T, *runs["time", "running"].to_numpy().T)

    @property
    def counts(self) -> Ints:
        return np.bincount(self.intervals, minlength=self.count)

    def means(self, values: Floats) -> Floats:
        """The mean of `values` in each interval, or NaN for one with no runs."""
        counts = np.where(self.counts, self.counts, np.nan)
        return np.asarray(np.bincount(self.intervals, values, self.count) / counts)

    def quantiles(self) -> Floats:
        ends = np.cumsum(self.counts)[:, None]
        firsts = ends - self.counts[:, None]
        places = np.clip(firsts + SHARES * (ends - firsts) - 0.5, firsts, ends - 1)
        seconds = np.append(self.seconds, 0.0)
        return np.asarray(np.interp(places, np.arange(len(seconds)), seconds))

    def scores(self) -> Floats:
        """Each run's rank in its interval, as a standard normal value."""
        frame = pl.DataFrame({"interval": self.intervals, "seconds": self.seconds.round(2)})
        share = (pl.col("seconds").rank() - 0.5) / pl.len()
        return np.asarray(ndtri(frame.select(share.over("interval")).to_series().to_numpy()))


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
        sd = np.sqrt(runs.means(np.square(runs.seconds - mean[runs.intervals])))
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
    of_run, lengths = runs.intervals, np.bincount(runs.trips)
    slower, wider, drivers = np.zeros(runs.count), np.ones(runs.count), scores
    for _ in range(_ROUNDS):
        drivers = np.bincount(runs.trips, slower[of_run] + wider[of_run] * scores) / lengths
        drivers = ((drivers - drivers.mean()) / drivers.std().clip(1e-6))[runs.trips]
        slower = runs.means(drivers)
        wider = np.sqrt(runs.means(np.square(drivers - slower[of_run])))
    ordered = pl.DataFrame({"interval": of_run, "driver": drivers}).sort("interval", "driver")
    quantiles = replace(runs, seconds=ordered["driver"].to_numpy()).quantiles()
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
    rest -= runs.means(rest)[runs.intervals]
    own, of_rest = (np.sqrt(runs.means(each * each)).clip(1e-6) for each in (scores, rest))
    correlation = runs.means(scores * rest) / (own * of_rest)
    # The rest of a trip shows its driver only in part.
    dilution = max(rest[others > 0].std() / usual, 1.0)
    doubt = np.square((1 - correlation**2) * dilution) / runs.counts.clip(1)
    weight = _USUAL_DIFFERENCE**2 / (_USUAL_DIFFERENCE**2 + doubt)
    return np.asarray((weight * correlation * dilution + (1 - weight) * usual).clip(0, 1))
