"""Fits all of a feed's patterns to one track, so that they agree on each link's direction."""

from collections.abc import Iterable, Sequence

import numpy as np

from simcore.arrays import Floats
from simcore.findings import Findings
from simcore.routes.feeds.callings import Calling
from simcore.routes.feeds.fitting import Fit, Fitter
from simcore.routes.feeds.hops import Jumps
from simcore.routes.feeds.prices import PriceList
from simcore.routes.inputs import RouteInputs
from simcore.routes.placing import place_stops
from simcore.track.graph import Track

_MOST_ROUNDS = 3


class Agreement:
    """Fits each pattern by itself, and then again those that meet others head-on."""

    def __init__(self, track: Track, callings: Sequence[Calling], inputs: RouteInputs) -> None:
        self.track, self._inputs = track, inputs
        if not track.edges:
            self.fits = [Fit(calling, [None] * len(calling.stops), []) for calling in callings]
            return
        self.stops = place_stops(track, (calling.stops for calling in callings), inputs, Findings())
        self.prices = PriceList(track, inputs)
        fits = self.fitted(callings, {})
        for _ in range(_MOST_ROUNDS):
            dearer = self.prices.learn(_trips_by_link(track, fits.values()))
            fits |= self.fitted([c for c, fit in fits.items() if dearer & fit.links], {})
        self.fits = [fits[calling] for calling in callings]

    def fitted(self, callings: Iterable[Calling], jumps: Jumps) -> dict[Calling, Fit]:
        fits, fitter = {}, None
        for calling in sorted(callings, key=lambda each: (each.line, each.shape)):
            stops = [self.stops.get(self._inputs.stop_map.resolve(stop)) for stop in calling.stops]
            prices = self.prices.of(calling)
            if not fitter or fitter.prices is not prices:
                fitter = Fitter(self.track, prices, jumps)
            fits[calling] = fitter.fit(calling, stops)
        return fits


def _trips_by_link(track: Track, fits: Iterable[Fit]) -> Floats:
    trips = np.zeros(len(track.lengths))
    for fit in fits:
        trips[list(fit.links)] += fit.calling.trips
    return trips
