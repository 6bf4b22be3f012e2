"""Every KPI of one replication, for the network, each line, each stop and each pair of both."""

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.rules import ALL
from simcore.inputs.settings import KpiSettings
from simcore.kpis.grouped import Groups, ratio
from simcore.kpis.headways import headway_kpis
from simcore.kpis.schedule import Schedule

KPIS = (
    "punctuality",
    "early",
    "late",
    "delay_mean",
    "delay_p85",
    "prdm",
    "headway_cv",
    "excess_wait",
    "bunching",
    "halting_time",
    "running_time",
    "speed_kmh",
    "completed",
    "swdi",
)


class KpiCalculator:
    """`rows` names the (line, stop) of each row of a result; the network's comes first."""

    def __init__(self, schedule: Schedule, settings: KpiSettings) -> None:
        self._schedule, self._settings = schedule, settings
        self._counted = np.where(schedule.is_counted(settings.warm_up), 1.0, np.nan)
        lines, stops = schedule.line_names, schedule.stop_names
        codes, pair_of_visit = np.unique(
            schedule.lines * len(stops) + schedule.stops, return_inverse=True
        )
        line_of_pair, stop_of_pair = np.divmod(codes, len(stops))
        self._pairs = Groups(pair_of_visit, len(codes))
        self._levels = [
            Groups(np.zeros(len(codes), dtype=np.int64), 1),
            Groups(line_of_pair, len(lines)),
            Groups(stop_of_pair, len(stops)),
            Groups(np.arange(len(codes)), len(codes)),
        ]
        self.rows = [
            (ALL, ALL),
            *((line, ALL) for line in lines),
            *((ALL, stop) for stop in stops),
            *((lines[i], stops[j]) for i, j in zip(line_of_pair, stop_of_pair, strict=True)),
        ]

    def compute(self, arrivals: Floats, departures: Floats) -> Floats:
        """A row for each of `rows`, and a column for each of `KPIS`. Missing times are NaN."""
        kpis = {
            **self._delay(self._schedule.delays(arrivals, departures)),
            **self._regularity(departures * self._counted),
            **self._at_stops(arrivals, departures),
        }
        for name, values in self._whole_trips(arrivals, departures).items():
            kpis[name][: len(values)] = values
        return np.column_stack([kpis[name] for name in KPIS])

    def _delay(self, all_delays: Floats) -> dict[str, Floats]:
        schedule, delays = self._schedule, all_delays * self._counted
        count = self._total(self._pairs.size(delays))
        early = self._sum((delays < -self._settings.early).astype(float))
        late = self._sum((delays > self._settings.late).astype(float))
        by_level = [
            Groups(level.of_item[self._pairs.of_item], level.count) for level in self._levels
        ]
        lateness = np.maximum(all_delays, 0.0)
        gained = schedule.since_stop_before(lateness, lateness) * schedule.weights * self._counted
        return {
            "punctuality": ratio(count - early - late, count),
            "early": ratio(early, count),
            "late": ratio(late, count),
            "delay_mean": ratio(self._sum(delays), count),
            "delay_p85": np.concatenate([level.quantiles(delays, [0.85])[0] for level in by_level]),
            "swdi": np.where(count > 0, self._sum(gained), np.nan),
        }

    def _regularity(self, departures: Floats) -> dict[str, Floats]:
        weights = self._pairs.size(departures)
        return {
            name: ratio(self._total(values * weights), self._total(weights * ~np.isnan(values)))
            for name, values in headway_kpis(
                self._pairs, self._schedule.departures, departures
            ).items()
        }

    def _at_stops(self, arrivals: Floats, departures: Floats) -> dict[str, Floats]:
        schedule = self._schedule
        running = schedule.since_stop_before(arrivals, departures) * self._counted
        metres = schedule.since_stop_before(schedule.metres, schedule.metres)
        seconds = self._sum(running)
        return {
            "halting_time": self._mean((departures - arrivals) * self._counted),
            "running_time": ratio(seconds, self._total(self._pairs.size(running))),
            "speed_kmh": 3.6 * ratio(self._sum(np.where(np.isnan(running), 0.0, metres)), seconds),
            "completed": self._mean(self._counted * schedule.completed(arrivals)[schedule.trips]),
        }

    def _whole_trips(self, arrivals: Floats, departures: Floats) -> dict[str, Floats]:
        """For the network and each line, over the trips that start after the warm-up."""
        schedule = self._schedule
        first, last = schedule.is_first, schedule.is_last
        counted = self._counted[first]
        lines = Groups(schedule.lines[first], len(schedule.line_names))
        levels = [Groups(np.zeros_like(lines.of_item), 1), lines]

        def mean(values: Floats) -> Floats:
            return np.concatenate([level.mean(values * counted) for level in levels])

        seconds = arrivals[last] - departures[first]
        metres = np.where(np.isnan(seconds), np.nan, schedule.metres[last])
        return {
            "halting_time": mean(np.add.reduceat(departures - arrivals, np.flatnonzero(first))),
            "running_time": mean(seconds),
            "speed_kmh": 3.6 * ratio(mean(metres), mean(seconds)),
            "completed": mean(schedule.completed(arrivals).astype(float)),
        }

    def _total(self, by_pair: Floats) -> Floats:
        return np.concatenate([level.sum(by_pair) for level in self._levels])

    def _sum(self, by_visit: Floats) -> Floats:
        return self._total(self._pairs.sum(by_visit))

    def _mean(self, by_visit: Floats) -> Floats:
        return ratio(self._sum(by_visit), self._total(self._pairs.size(by_visit)))
