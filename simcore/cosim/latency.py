"""Delay management: measures how long messages really take."""

import time
from collections import defaultdict

from simcore.cosim.errors import FederationError
from simcore.cosim.monitoring import Figures
from simcore.cosim.plan import Link


class Stopwatch:
    """`offset` is how far the network's clock is ahead of this host's."""

    def __init__(self, limit: float, offset: float) -> None:
        self._limit, self._offset = limit, offset
        self.latencies: dict[str, Figures] = defaultdict(Figures)

    def stamp(self) -> float:
        return time.time() + self._offset

    def measure(self, link: Link, stamp: float) -> None:
        latency = max(self.stamp() - stamp, 0.0)
        self.latencies[link.to].add(latency)
        if latency > self._limit:
            raise FederationError(
                f"a message from {link.source} to {link.to} took {latency:.3g} s of real time, "
                f"and latency_limit is {self._limit:g} s."
            )
