"""Learns from the fixes how noisy they are, where vehicles stand, and how fast they run.

The place of standing takes up both a stop that is drawn out of place and an antenna that is not at
the front.
"""

from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from simcore.arrays import Floats, Ints
from simcore.observed.positions.courses import APART, STEP, Courses
from simcore.observed.positions.following import Followed

HORIZON = 60  # s before an arrival and after a departure

_SHORTEST_STAND = 8.0  # s
_SAMPLE = 1_000_000  # fixes
_UNEVEN_STOPPING = 3.0  # m
_FURTHEST = 70  # m from the drawn stop
_WALKING, _LONGEST_STEP = 1.6, 60.0  # m/s and m, of two fixes with a halt between them
_SPREAD = 8.0  # m
_FEWEST = 4  # runs
_LONGEST_PAIR, _CLEAR = 45.0, 25.0  # s, and m from a stop
_PACES = (0.4, 1.6)


class Habits(NamedTuple):
    noise: float  # m
    interval: float  # s between fixes
    shortest_stand: float
    stands: Floats  # m along the course, for each call
    platforms: Floats
    curves: Floats  # by call: m from the stand at each second before arriving, and after leaving


def learn_habits(courses: Courses, times: Floats, followed: Followed) -> Habits:
    runs = np.cumsum(followed.begins, dtype=np.int32)
    taken = np.flatnonzero(runs % (len(runs) // _SAMPLE + 1) == 0)
    runs, time = runs[taken], times[followed.fixes[taken]]
    is_pair = np.diff(runs) == 0
    # From one fix to the next, which leaves out how far the drawn track is from the real one.
    sideways = np.abs(np.diff(followed.aside[taken])[is_pair])
    noise = float(np.median(sideways)) / 0.6745 / np.sqrt(2) if len(sideways) else 0.0
    interval = float(np.median(np.diff(time)[is_pair])) if len(sideways) else 0.0
    pairs = _pairs(runs, followed.courses[taken], time, followed.metres[taken].astype(float))
    stands = _stands(courses, pairs)
    curves = _curves(courses, stands, _free_times(courses, stands, _paces(courses, stands, pairs)))
    noise = float(np.hypot(noise, _UNEVEN_STOPPING))
    return Habits(noise, interval, _SHORTEST_STAND, stands, courses.platforms, curves)


def _pairs(
    runs: NDArray[np.int32], courses: NDArray[np.int32], time: Floats, metres: Floats
) -> pl.DataFrame:
    """Pairs each fix with the first of its run that is late enough to tell standing from noise."""
    axis = runs * APART + time - time[np.searchsorted(runs, runs)]
    later = np.minimum(np.searchsorted(axis, axis + _SHORTEST_STAND), len(axis) - 1)
    pairs = pl.DataFrame({"run": runs, "course": courses, "start": metres, "end": metres[later]})
    pairs = pairs.with_columns(seconds=axis[later] - axis)
    return pairs.filter(pl.col("seconds").is_between(_SHORTEST_STAND, APART / 2))


def _berths(courses: Courses) -> Ints:
    """Numbers the calls, so that those at one place in one direction share a number."""
    points = courses.rails.points[courses.point_at(courses.owners, courses.calls)]
    stops = np.unique(courses.stops, return_inverse=True)[1]
    headings = np.round(np.arctan2(points[:, 3], points[:, 2]) / (np.pi / 2)) % 4
    tracks = [berth.spot.link for p in courses.paths for berth in p.itinerary.match.berths]
    return np.unique(np.column_stack([stops, tracks, headings]), axis=0, return_inverse=True)[1]


def _stands(courses: Courses, pairs: pl.DataFrame) -> Floats:
    """Where most runs stand at each call. Each run has one vote, however long a light holds it."""
    moved = (pl.col("end") - pl.col("start")).abs()
    slow = pairs.filter(moved < _WALKING * pl.col("seconds"), moved < _LONGEST_STEP)
    place = ((slow["start"] + slow["end"]) / 2).to_numpy()
    call = courses.call_before(slow["course"].to_numpy().astype(np.int64), place)
    call += place > (courses.calls[call] + courses.calls[call + 1]) / 2
    berths, offset = _berths(courses), pl.col("offset")
    votes = slow.select("run", berth=berths[call], offset=place - courses.calls[call])
    votes = votes.filter(offset.abs() < _FURTHEST)
    votes = votes.with_columns(share=1 / pl.len().over("run", "berth").sqrt())
    offsets = np.arange(-_FURTHEST, _FURTHEST + 1.0)
    counts = np.zeros((berths.max() + 1, len(offsets)))
    bins = (votes["offset"] + _FURTHEST).round().cast(pl.Int64)
    np.add.at(counts, (votes["berth"].to_numpy(), bins.to_numpy()), votes["share"].to_numpy())
    density = gaussian_filter1d(counts, _SPREAD, mode="constant")
    usual = offsets[density.sum(axis=0).argmax()] if len(votes) >= _FEWEST else 0.0
    own = offsets[(density / (1 + ((offsets - usual) / _FURTHEST) ** 2)).argmax(axis=1)]
    seen = np.bincount(votes.unique(["run", "berth"])["berth"], minlength=len(counts))
    # A few noisy fixes are no reason to leave the usual place by a few metres.
    trust = np.where(np.abs(own - usual) > 2 * _SPREAD, seen >= _FEWEST, seen / (seen + _FEWEST))
    stands = courses.calls + (usual + trust * (own - usual))[berths]
    for first, end in zip(courses.first_calls, courses.first_calls[1:], strict=False):
        stands[first:end] = np.maximum.accumulate(stands[first:end])
    return np.asarray(stands)


def _paces(courses: Courses, stands: Floats, pairs: pl.DataFrame) -> Floats:
    """For the interval after each call, the share of the speed limits that vehicles run at."""
    moved, seconds = pl.col("end") - pl.col("start"), pl.col("seconds")
    pairs = pairs.filter(moved > 2 * _WALKING * seconds, seconds <= _LONGEST_PAIR)
    course, start, end, taken = (pairs[n].to_numpy() for n in ("course", "start", "end", "seconds"))
    call = courses.call_before(course.astype(np.int64), start)
    inside = (start > stands[call] + _CLEAR) & (end < stands[call + 1] - _CLEAR)
    call, taken, berths = call[inside], taken[inside], _berths(courses)
    ends = [(courses.rails.firsts[course] + each / STEP)[inside] for each in (start, end)]
    intervals = pl.DataFrame({"interval": berths * len(berths) + np.roll(berths, -1)})
    paces = np.ones(len(stands))
    for _ in range(3 if len(call) >= _FEWEST else 0):
        free = _free_times(courses, stands, paces)
        early, late = (np.interp(each, np.arange(len(free)), free) for each in ends)
        ratios = intervals[call].with_columns(ratio=(late - early) / taken)
        own = ratios.group_by("interval").agg(pl.col("ratio").median(), pl.len())
        known = intervals.join(
            own.filter(pl.col("len") >= _FEWEST), "interval", "left", maintain_order="left"
        )
        ratio = known["ratio"].fill_null(ratios["ratio"].median()).to_numpy()
        paces = np.clip(paces * ratio, *_PACES)
    return paces


def _free_times(courses: Courses, stands: Floats, paces: Floats) -> Floats:
    """The seconds to each point, for a vehicle that comes to rest at each stand and goes on."""
    times = []
    for course, vehicle in enumerate(courses.vehicles):
        calls = slice(*courses.first_calls[course : course + 2])
        limits = courses.limits[slice(*courses.rails.firsts[course : course + 2])]
        metres = np.arange(len(limits)) * STEP
        interval = np.maximum(np.searchsorted(stands[calls], metres) - 1, 0)
        squared = (limits * paces[calls][interval]) ** 2
        squared[np.round(stands[calls] / STEP).astype(int)] = 0
        gain, loss = 2 * vehicle.acceleration * metres, 2 * vehicle.braking * metres
        squared = np.minimum.accumulate(squared - gain) + gain
        squared = np.minimum.accumulate((squared + loss)[::-1])[::-1] - loss
        speeds = np.sqrt(np.maximum(squared, 0))
        times.append(np.cumsum([0, *(2 * STEP / np.maximum(speeds[1:] + speeds[:-1], 1.0))]))
    return np.concatenate(times)


def _curves(courses: Courses, stands: Floats, free: Floats) -> Floats:
    curves, seconds = np.zeros((len(stands), 2, HORIZON + 1)), np.arange(HORIZON + 1.0)
    firsts = courses.rails.firsts
    for call, point in enumerate(courses.point_at(courses.owners, stands).tolist()):
        course = courses.owners[call]
        sides = (free[firsts[course] : point + 1][::-1], free[point : firsts[course + 1]])
        for side, times in enumerate(sides):
            # From rest, it is the root of the distance that grows evenly.
            roots = np.sqrt(np.arange(len(times)) * STEP)
            curves[call, side] = np.interp(seconds, np.abs(times - times[0]), roots) ** 2
    return curves
