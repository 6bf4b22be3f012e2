"""How much of the timetable the records cover, and by which times they are judged."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from simcore.arrays import Bools
from simcore.findings import Finding
from simcore.inputs.settings.keys import MeasuredAt
from simcore.kpis.operation import Operation

_WAIT = 120.0  # s by which a tram that waits arrives early, and is less early at the next stop
_MOST_NAMED = 4


@dataclass(frozen=True)
class Coverage:
    """Counts of the timetable's stop visits, over all days."""

    planned: int = 0
    recorded: int = 0
    judged: int = 0  # visits whose delay is known
    by_arrival: int = 0  # visits whose delay is taken from the arrival, with no departure
    arrivals: Counter[str] = field(default_factory=Counter)  # those visits, by stop
    waits: Counter[str] = field(default_factory=Counter)  # those of them that were a wait

    @staticmethod
    def of(days: Iterable[Operation]) -> "Coverage":
        return reduce(Coverage.with_day, days, Coverage())

    def with_day(self, day: Operation) -> "Coverage":
        is_judged, leaves = ~np.isnan(day.delays), ~np.isnan(day.departures)
        schedule, delays = day.schedule, day.delays
        by_arrival = is_judged & ~leaves & ~schedule.is_last
        has_waited = by_arrival & (delays < -_WAIT) & (np.roll(delays, -1) - delays > _WAIT)

        def by_stop(visits: Bools) -> Counter[str]:
            counts = np.bincount(schedule.stops[visits]).tolist()
            return Counter(dict(zip(schedule.stop_names, counts, strict=False)))

        return Coverage(
            planned=self.planned + len(leaves),
            recorded=self.recorded + int((leaves | ~np.isnan(day.arrivals)).sum()),
            judged=self.judged + int(is_judged.sum()),
            by_arrival=self.by_arrival + int(by_arrival.sum()),
            arrivals=self.arrivals + by_stop(by_arrival),
            waits=self.waits + by_stop(has_waited),
        )

    @property
    def share(self) -> float:
        return self.recorded / self.planned if self.planned else 0.0

    def events(self, at: MeasuredAt) -> MeasuredAt:
        """What a headline says that punctuality is measured at."""
        return "arrivals" if at == "all" and self.by_arrival > self.judged / 2 else at

    def findings(self, name_of: Callable[[str], str], file: str | None = None) -> Iterator[Finding]:
        if self.by_arrival:
            message = (
                f"trips with no recorded departures are judged by arrival, at {self.by_arrival:,} "
                "of their stop visits. To reach the first stop early counts as on time."
            )
            yield Finding("info", "observed.by_arrival", message, file)
        waits = {s: n for s, n in self.waits.most_common() if n > self.arrivals[s] / 2}
        if names := list(dict.fromkeys(map(name_of, waits))):
            more = " and elsewhere" if len(names) > _MOST_NAMED else ""
            message = (
                f"at {', '.join(names[:_MOST_NAMED])}{more}, most trams arrive minutes early and "
                "seem to wait for their time, as at a timed change. With no departure recorded, "
                f"those {sum(waits.values()):,} visits ({sum(waits.values()) / self.judged:.1%}) "
                "count as early. If the wait is planned, give the timetable an arrival time there."
            )
            yield Finding("info", "observed.waits", message, file)
        if self.recorded < self.planned:
            message = (
                f"the records hold {self.recorded:,} of the {self.planned:,} stop visits of these "
                f"days ({min(self.share, 0.999):.1%}). The others count in no figure, and neither "
                "do the headways around them. In kpis.csv, they lower only the share “completed”."
            )
            yield Finding("info", "observed.partial", message, file)
