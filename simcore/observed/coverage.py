"""How much of the timetable the records cover, and by which times they are judged."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from simcore.findings import Finding
from simcore.inputs.settings.keys import MeasuredAt
from simcore.kpis.operation import Operation


@dataclass(frozen=True)
class Coverage:
    """Counts of the timetable's stop visits, over all days."""

    planned: int = 0
    recorded: int = 0
    judged: int = 0  # visits whose delay is known
    by_arrival: int = 0  # visits whose delay is taken from the arrival, with no departure

    @staticmethod
    def of(days: Iterable[Operation]) -> "Coverage":
        return reduce(Coverage.with_day, days, Coverage())

    def with_day(self, day: Operation) -> "Coverage":
        is_judged, leaves = ~np.isnan(day.delays), ~np.isnan(day.departures)
        return Coverage(
            planned=self.planned + len(leaves),
            recorded=self.recorded + int((leaves | ~np.isnan(day.arrivals)).sum()),
            judged=self.judged + int(is_judged.sum()),
            by_arrival=self.by_arrival + int((is_judged & ~leaves & ~day.schedule.is_last).sum()),
        )

    @property
    def share(self) -> float:
        return self.recorded / self.planned if self.planned else 0.0

    def events(self, at: MeasuredAt) -> MeasuredAt:
        """What a headline says that punctuality is measured at."""
        return "arrivals" if at == "all" and self.by_arrival > self.judged / 2 else at

    def findings(self, file: str | None = None) -> Iterator[Finding]:
        if self.by_arrival:
            message = (
                f"trips with no recorded departures are judged by arrival, at {self.by_arrival:,} "
                "of their stop visits. To reach the first stop early counts as on time."
            )
            yield Finding("info", "observed.by_arrival", message, file)
        if self.recorded < self.planned:
            message = (
                f"the records hold {self.recorded:,} of the {self.planned:,} stop visits of these "
                f"days ({min(self.share, 0.999):.1%}). The others count in no figure, and neither "
                "do the headways around them."
            )
            yield Finding("info", "observed.partial", message, file)
