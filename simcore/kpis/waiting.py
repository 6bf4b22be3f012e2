"""The combined wait: how long a passenger who just turns up waits for the next tram."""

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.kpis.grouped import Groups
from simcore.kpis.headways import LONGEST_HEADWAY, Headways
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope


class CombinedWait:
    """The wait for the network, each line, each stop, and each line at each stop."""

    def __init__(self, scope: Scope, pairs: Ints) -> None:
        schedule, stops = scope.schedule, len(scope.schedule.stop_names)
        leaves = ~schedule.is_last  # nobody boards a trip at its end, whatever its line
        pair_of_visit = np.searchsorted(pairs, schedule.pairs)
        self._at_stops = Headways(scope, leaves, schedule.stops, stops, LONGEST_HEADWAY)
        self._of_pairs = Headways(scope, leaves, pair_of_visit, len(pairs), LONGEST_HEADWAY)
        self._network = Groups(np.zeros(stops, dtype=np.int64), 1)
        self._lines = Groups(pairs // stops, len(schedule.line_names))

    def __call__(self, operation: Operation) -> Floats:
        """A missed visit lengthens the wait. A gap in observed records is skipped instead."""
        stops, pairs = (
            headways(operation.judged_departures, skips_unknown=operation.is_record)
            for headways in (self._at_stops, self._of_pairs)
        )
        network = self._network.weighted_mean(stops["wait"], stops["departures"])
        lines = self._lines.weighted_mean(pairs["wait"], pairs["departures"])
        return np.concatenate([network, lines, stops["wait"], pairs["wait"]])
