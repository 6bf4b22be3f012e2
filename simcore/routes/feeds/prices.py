"""What it costs a trip to drive on each link, in metres of detour."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from simcore.arrays import Floats
from simcore.routes.evidence import Samples
from simcore.routes.feeds.callings import Calling
from simcore.routes.feeds.shapes import Shape
from simcore.routes.inputs import RouteInputs
from simcore.track.driving_side import wrong_side_shares
from simcore.track.graph import Track

# For each metre.
_WRONG_SIDE = 0.25
_WRONG_SIDE_INTO_TRAFFIC = 1.0
_AGAINST_MOST = 4.0  # on a double track: 600 m are as bad as breaking the trip
_AGAINST_NEARLY_ALL = 1.0  # with no second track beside it, on a map that draws each track

_MOST, _NEARLY_ALL = 0.75, 0.9  # of a track's trips


@dataclass(frozen=True)
class Prices:
    """Costs by link. `doubts` only choose between ways; `harms` can also break a trip."""

    lengths: list[float]
    doubts: list[float]  # of each whole link
    harms: list[float]  # for each metre
    firsts: list[int]
    summed: Floats  # the samples' rates of doubt, added up

    def doubt_to(self, link: int, offset: float) -> float:
        first, count = self.firsts[link], self.firsts[link + 1] - self.firsts[link]
        reached = first + round(offset / self.lengths[link] * count)
        return (self.summed.item(reached) - self.summed.item(first)) * self.lengths[link] / count


class PriceList:
    """The prices for each line and shape. They rise as the traffic on the track becomes known."""

    def __init__(self, track: Track, inputs: RouteInputs) -> None:
        self._track, self._samples = track, Samples.of(track)
        self._wrong_side = wrong_side_shares(track, inputs.driving_side)
        self._doubts, self._harms = _WRONG_SIDE * self._wrong_side, np.zeros(len(track.lengths))
        self._tags = self._samples.against_tags()
        self._by_line = cache(lambda line: self._samples.off_relation(inputs.drawing, line))
        self._last: tuple[tuple[str, Shape | None], Prices] | None = None

    def of(self, calling: Calling) -> Prices:
        """The prices for a calling. Only the last are kept, so ask for a line's in a row."""
        shape = calling.course.shape if calling.course else None
        if not self._last or self._last[0] != (calling.line, shape):
            self._last = (calling.line, shape), self._prices(calling.line, shape)
        return self._last[1]

    def learn(self, trips: Floats) -> set[int]:
        """Takes the trips on each link as evidence, and returns the links that have got dearer."""
        oncoming = trips[np.arange(len(trips)) ^ 1]
        share = oncoming / np.maximum(trips + oncoming, 1)
        paired, metres = self.paired, np.array(self._track.lengths) * (trips > 0)
        draws_each_track = paired @ metres > metres.sum() / 2
        harms = np.maximum(
            _AGAINST_MOST * paired * (share >= _MOST),
            _AGAINST_NEARLY_ALL * (share >= _NEARLY_ALL) * draws_each_track,
        )
        doubts = _WRONG_SIDE_INTO_TRAFFIC * self._wrong_side * (share > 1 - _MOST)
        dearer = np.flatnonzero((harms > self._harms) | (doubts > self._doubts))
        self._harms, self._doubts = np.maximum(harms, self._harms), np.maximum(doubts, self._doubts)
        self._last = None
        return set(dearer.tolist())

    @property
    def paired(self) -> Floats:
        """For each link, the share of it that has another track on just one side."""
        return np.repeat(self._wrong_side.reshape(-1, 2).sum(axis=1), 2)

    def _prices(self, line: str, shape: Shape | None) -> Prices:
        samples, lengths = self._samples, self._track.lengths
        rates = self._tags + self._by_line(line) + np.repeat(self._doubts, np.diff(samples.firsts))
        if shape:
            rates += samples.off_shape(shape.line.xy)
        doubts = samples.by_link(rates) * lengths
        summed = np.append(0.0, np.cumsum(rates))
        return Prices(
            lengths, doubts.tolist(), self._harms.tolist(), samples.firsts.tolist(), summed
        )
