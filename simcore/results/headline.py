"""The answer in a sentence or two, and the estimates behind it."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from simcore.charts.labels import LABELS
from simcore.charts.network_map import Estimate
from simcore.experiments.experiment import Experiment
from simcore.inputs.rules import ALL

_WORTH_NAMING = 5.0  # s of delay gained between two stops


class KpiLookup:
    def __init__(self, kpis: pl.DataFrame) -> None:
        self._estimates: dict[tuple[str, str, str], Estimate] = {
            (line, stop, kpi): (mean, None if high is None else high - mean)
            for line, stop, kpi, mean, _, high in kpis.iter_rows()
        }

    def mean(self, kpi: str, line: str = ALL, stop: str = ALL) -> float | None:
        return self._estimates.get((line, stop, kpi), (None, None))[0]

    def shown(self, kpi: str, line: str = ALL, stop: str = ALL) -> tuple[str, str]:
        """The value and its interval, as text."""
        mean, half_width = self._estimates.get((line, stop, kpi), (None, None))
        return LABELS[kpi].value(mean), LABELS[kpi].interval(half_width)

    def by_stop(self, kpi: str) -> dict[str, Estimate]:
        return {
            stop: estimate
            for (line, stop, name), estimate in self._estimates.items()
            if name == kpi and line == ALL and stop != ALL
        }


@dataclass(frozen=True)
class Loss:
    """Delay that the mean trip of a direction gains from one stop to the next."""

    direction: int
    line: str
    before: str
    stop: str
    seconds: float
    trips: int


def on_time(kpis: KpiLookup) -> str:
    if kpis.mean("punctuality") is None:
        return "No stop visits fall after the warm-up."
    value, interval = kpis.shown("punctuality")
    return f"{value} on time{f' ({interval})' if interval else ''}."


def losses(experiment: Experiment) -> list[Loss]:
    """Those that cost the most over all trips come first."""
    name = experiment.scenario.stop_name
    lateness = np.maximum(experiment.delay_profile.mean[0], 0.0)
    found = [
        Loss(number, d.line, name(d.stops[i]), name(d.stops[i + 1]), float(gain), d.trip_count)
        for number, d in enumerate(experiment.directions.all)
        for i, gain in enumerate(np.diff(lateness[d.calls]))
        if gain >= _WORTH_NAMING
    ]
    return sorted(found, key=lambda loss: -loss.seconds * loss.trips)


def worst_loss(all_losses: list[Loss], kpis: KpiLookup) -> Loss | None:
    """The greatest loss of the least punctual line."""

    def rank(loss: Loss) -> tuple[float, float]:
        return kpis.mean("punctuality", loss.line) or 0.0, -(
            kpis.mean("delay_mean", loss.line) or 0
        )

    return min(all_losses, key=rank, default=None)
