"""Regularity, for one line at one stop."""

import numpy as np

from simcore.arrays import Floats
from simcore.kpis.grouped import Groups, ratio

_BUNCHED = 0.25  # of the scheduled headway


def headway_kpis(pairs: Groups, scheduled: Floats, actual: Floats) -> dict[str, Floats]:
    """Scheduled and actual departures are each taken in their own order, as passengers see them."""
    ordered, planned_times = pairs.sorted(np.where(np.isnan(actual), np.nan, scheduled))
    _, actual_times = pairs.sorted(actual)
    same = ordered.of_item[1:] == ordered.of_item[:-1]
    gaps = Groups(ordered.of_item[1:][same], pairs.count)
    planned, real = (np.round(np.diff(times)[same], 3) for times in (planned_times, actual_times))
    error = real - planned
    variance = gaps.mean((error - gaps.mean(error)[gaps.of_item]) ** 2)

    def waiting_time(headways: Floats) -> Floats:
        return ratio(gaps.sum(headways**2), 2 * gaps.sum(headways))

    return {
        "prdm": gaps.mean(ratio(np.abs(error), planned)),
        "headway_cv": ratio(np.sqrt(variance), gaps.mean(planned)),
        "excess_wait": waiting_time(real) - waiting_time(planned),
        "bunching": gaps.mean(np.where(planned > 0, real < _BUNCHED * planned, np.nan)),
    }
