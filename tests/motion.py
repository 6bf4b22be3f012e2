"""Reads a run's result tables back, and checks them with no help from the engine."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.spatial import KDTree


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
        clouds, owners = [], []
        for trip, length in self.pieces.select("trip", "length").unique().iter_rows():
            times = self.times(trip, 1.0)
            body = self.state(trip, times)[0][:, None] - np.append(
                np.arange(0, length - 2, 2), length
            )
            points = self.point(trip, body.ravel())
            moments = np.repeat(times, body.shape[1]) * 10
            clouds.append(np.column_stack([points.real, points.imag, moments]))
            owners += [trip] * len(points)
        tree = KDTree(np.concatenate(clouds), balanced_tree=False, compact_nodes=False)
        pairs = np.array(owners)[tree.query_pairs(apart, output_type="ndarray")]
        return {tuple(pair) for pair in pairs[pairs[:, 0] != pairs[:, 1]].tolist()}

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
