"""Reads a run's result tables back, and checks them with no help from the engine."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.spatial import KDTree


def _within(metres, bodies, moments):
    """The pairs of points that are this close at one moment, and the bodies that they are of.

    A body has a row of points for each of its moments, which are whole seconds.
    """
    points = np.concatenate([body.ravel() for body in bodies])
    times = np.concatenate([t.repeat(b.shape[1]) for b, t in zip(bodies, moments, strict=True)])
    cloud = np.column_stack([points.real, points.imag, times * 2 * metres])
    tree = KDTree(cloud, balanced_tree=False, compact_nodes=False)
    pairs = tree.query_pairs(metres, output_type="ndarray")
    return pairs, np.arange(len(bodies)).repeat([body.size for body in bodies])[pairs]


@dataclass
class Motion:
    visits: pl.DataFrame
    pieces: pl.DataFrame
    paths: pl.DataFrame
    events: int
    knock_on: tuple | None = None

    def arrival(self, trip, stop):
        return self.visits.filter(trip=trip, stop=stop)["arrival"].item()

    def departure(self, trip, stop):
        return self.visits.filter(trip=trip, stop=stop)["departure"].item()

    def running_time(self, trip, start, end):
        return self.arrival(trip, end) - self.departure(trip, start)

    def of(self, trip):
        return self.pieces.filter(trip=trip)

    def state(self, trip, times):
        """Distance and speed."""
        time, distance, speed, acceleration = (
            self.of(trip).select("time", "distance", "speed", "acceleration").to_numpy().T
        )
        i = np.maximum(np.searchsorted(time, times, side="right") - 1, 0)
        dt = times - time[i]
        moved = speed[i] * dt + acceleration[i] * dt**2 / 2
        return distance[i] + moved, speed[i] + acceleration[i] * dt

    def point(self, trip, distance):
        path = self.paths.filter(path=self.of(trip)["path"][0])
        return np.interp(
            distance, path["distance"], path["x"].to_numpy() + 1j * path["y"].to_numpy()
        )

    def front(self, trip, times):
        return self.point(trip, self.state(trip, times)[0])

    def times(self, trip, step=0.05):
        return np.arange(np.ceil(self.of(trip)["time"][0]), self.of(trip)["time"][-1], step)

    def rests(self, trip):
        """Each place where the front stood."""
        distances = self.of(trip).filter(speed=0)["distance"].round(3).unique(maintain_order=True)
        return self.point(trip, distances.to_numpy())

    def time_at(self, trip, point):
        """When the front passed nearest to the point."""
        times = self.times(trip, 0.005)
        return times[np.abs(self.front(trip, times) - point).argmin()]

    def near_pairs(self, apart=1.9):
        """The pairs of trips whose bodies ever come this close."""
        trips = self.pieces.select("trip", "length").unique().rows()
        moments = [self.times(trip, 1.0) for trip, _ in trips]
        bodies = []
        for (trip, length), times in zip(trips, moments, strict=True):
            behind = np.append(np.arange(0, length - 2, 2), length)
            bodies.append(self.point(trip, self.state(trip, times)[0][:, None] - behind))
        # Bodies can touch only while their middles are near, and few of those need a close look.
        middles = [body[:, [body.shape[1] // 2]] for body in bodies]
        reach = max(np.abs(b - m).max(initial=0) for b, m in zip(bodies, middles, strict=True))
        is_near = np.zeros(sum(map(len, moments)), dtype=bool)
        is_near[_within(2 * reach + apart, middles, moments)[0].ravel()] = True
        kept = np.split(is_near, np.cumsum([len(times) for times in moments])[:-1])
        bodies, moments = (
            [rows[near] for rows, near in zip(each, kept, strict=True)]
            for each in (bodies, moments)
        )
        owners = _within(apart, bodies, moments)[1]
        others = owners[owners[:, 0] != owners[:, 1]].tolist()
        return {(trips[one][0], trips[other][0]) for one, other in others}

    def assert_sound(self, acceleration=1.0, braking=1.2):
        """All trips end, motion is continuous and within bounds, and nobody touches."""
        assert not self.visits["departure"].is_nan().any()
        dt = pl.col("time").shift(-1) - pl.col("time")
        a, v, s = pl.col("acceleration"), pl.col("speed"), pl.col("distance")
        jumps = self.pieces.select(
            speed=(v + a * dt - v.shift(-1)).over("trip").abs().max(),
            distance=(s + v * dt + a * dt**2 / 2 - s.shift(-1)).over("trip").abs().max(),
        )
        assert max(jumps.row(0)) < 0.01
        assert self.pieces["speed"].min() >= 0
        assert self.pieces["acceleration"].is_between(-braking - 1e-6, acceleration + 1e-6).all()
        assert self.near_pairs() == set()
        self.assert_one_place_at_a_time()

    def assert_one_place_at_a_time(self):
        spans = self.pieces.group_by("vehicle", "trip").agg(
            start=pl.col("time").min(), end=pl.col("time").max()
        )
        before = pl.col("end").shift(1).over("vehicle")
        assert spans.sort("start", "end").filter(pl.col("start") < before).is_empty()
