"""A vehicle's drives along one course each, before any is known as a trip."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from simcore.arrays import Bools, Floats, Ints
from simcore.observed.positions.courses import APART, LEAD, Courses
from simcore.observed.positions.fixes import Fixes
from simcore.observed.positions.following import ANY, follow

SHORTEST = 100.0  # m

_LONGEST_SILENCE = 1800.0  # s
_LONGEST_CHAIN = 30_000  # fixes, which bounds the memory that following takes
_MIDWAY, _SOON = 400.0, 180.0  # m from a course's end, and s
_PROBES = np.linspace(0.1, 0.9, 7)
_AROUND = 3  # fixes, since two trips share those at their terminus


@dataclass(frozen=True)
class Runs:
    """`table` has each `run`, its `vehicle` and `course`, and the metres of its `start` and `end`.

    One that `strays` came from elsewhere or went elsewhere between the ends of its course.
    """

    table: pl.DataFrame
    fixes: Fixes
    chains: Ints  # the first fix of each unbroken series, and the end
    followed: NDArray[np.int32]  # the fixes that are on a course
    progress: Floats  # at each of those, with the runs `APART`

    @staticmethod
    def of(fixes: Fixes, courses: Courses) -> "Runs":
        breaks = np.flatnonzero(np.diff(fixes.times) > _LONGEST_SILENCE) + 1
        chains = np.union1d(fixes.firsts, breaks)
        long = np.flatnonzero(np.diff(chains) > _LONGEST_CHAIN)
        cuts = (np.arange(chains[each], chains[each + 1], _LONGEST_CHAIN) for each in long)
        bounds = np.unique(np.concatenate([chains, *cuts]))
        spans = np.column_stack([bounds[:-1], bounds[1:], np.full(len(bounds) - 1, ANY)])
        on, _ = follow(courses.rails, fixes.times, fixes.xy, spans)
        progress = np.cumsum(on.begins, dtype=float)
        progress -= 1
        progress *= APART
        progress += on.metres
        np.maximum.accumulate(progress, out=progress)
        firsts = np.flatnonzero(on.begins)
        lasts = np.append(firsts, len(progress))[1:] - 1
        course, number = on.courses[firsts].astype(np.int64), np.arange(len(firsts))
        start = np.maximum(on.metres[firsts].astype(float), LEAD)
        end = np.minimum(progress[lasts] - number * APART, courses.ends[course])
        came, went = (
            _is_elsewhere(fixes, chains, on.fixes, on.fixes[ends], way)
            for ends, way in ((firsts, -1), (lasts, 1))
        )
        came &= start > LEAD + _MIDWAY
        went &= end < courses.ends[course] - _MIDWAY
        table = pl.DataFrame(
            {"run": number, "course": course, "start": start, "end": end, "strays": came | went}
        ).with_columns(vehicle=np.searchsorted(fixes.firsts, on.fixes[firsts], "right") - 1)
        moves = end - start >= np.minimum(SHORTEST, (courses.ends[course] - LEAD) / 2)
        return Runs(table.filter(moves), fixes, chains, on.fixes, progress)

    def time_at(self, run: Ints, metres: Floats) -> Floats:
        after = self._place(run, metres)
        before = np.maximum(after - 1, self._place(run, np.full(len(run), -APART / 2)))
        way = self.progress[after] - self.progress[before]
        share = np.clip((run * APART + metres - self.progress[before]) / np.maximum(way, 1), 0, 1)
        early, late = (self.fixes.times[self.followed[each]] for each in (before, after))
        return np.asarray(early + share * (late - early))

    def described(self, pieces: pl.DataFrame) -> pl.DataFrame:
        """Adds the `time`, and the `trip` and `line` that the feed gives for most of the way."""
        run, start, end = (pieces[name].to_numpy() for name in ("run", "start", "end"))
        places = (self._place(run, start + share * (end - start)) for share in _PROBES)
        tags = [self.fixes.tags[self.followed[each]] for each in places]
        names = (
            pl.concat_list(self.fixes.labels[name].gather(each) for each in tags)
            .list.eval(pl.element().drop_nulls().mode().sort())
            .list.first()
            .alias(name)
            for name in ("trip", "line")
        )
        return pieces.with_columns(*names, time=self.time_at(run, (start + end) / 2))

    def with_spans(self, pieces: pl.DataFrame) -> pl.DataFrame:
        """Adds the `first` fix of each, and the one `after` its last."""
        run, start, end = (pieces[name].to_numpy() for name in ("run", "start", "end"))
        first = self.followed[self._place(run, start - LEAD)].astype(np.int64)
        last = self.followed[self._place(run, end + LEAD)].astype(np.int64)
        chain = np.searchsorted(self.chains, first, "right")
        return pieces.with_columns(
            first=np.maximum(first - _AROUND, self.chains[chain - 1]),
            after=np.minimum(last + 1 + _AROUND, self.chains[chain]),
        )

    def _place(self, run: Ints, metres: Floats) -> Ints:
        """The index of the run's first fix at or beyond these metres, or else of its last fix."""
        last = np.searchsorted(self.progress, (run + 0.5) * APART) - 1
        return np.asarray(np.minimum(np.searchsorted(self.progress, run * APART + metres), last))


def _is_elsewhere(
    fixes: Fixes, chains: Ints, followed: NDArray[np.int32], fix: NDArray[np.int32], way: int
) -> Bools:
    """Whether the vehicle is seen off all courses, two fixes before or after each of these."""
    chain, wanted = np.searchsorted(chains, fix, "right"), fix + 2 * way
    other = np.clip(wanted, chains[chain - 1], chains[chain] - 1).astype(np.int32)
    is_soon = (other == wanted) & (np.abs(fixes.times[other] - fixes.times[fix]) < _SOON)
    nearest = followed[np.minimum(np.searchsorted(followed, other), len(followed) - 1)]
    return np.asarray(is_soon & (nearest != other))
