"""Every KPI of one replication, for the network, each line, each stop and each pair of both."""

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.inputs.tables.rules import ALL
from simcore.kpis.efforts import TOTAL_KPIS, DayTotals
from simcore.kpis.grouped import Groups, ratio
from simcore.kpis.headways import Headways
from simcore.kpis.operation import Operation
from simcore.kpis.pairs import Actual, CountedVisit, Pair, measure_pairs, pick_ranks
from simcore.kpis.passengers import PASSENGER_KPIS, fractions, quotient
from simcore.kpis.scope import Scope
from simcore.kpis.waiting import CombinedWait
from simcore.model.records import as_array, records

TRAM_KPIS = (
    "punctuality",
    "early",
    "late",
    "late_starts",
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
    "combined_wait",
    "missed",
)
STOP_KPIS = (*TRAM_KPIS, *PASSENGER_KPIS)  # those that stops have too
KPIS = (*STOP_KPIS, *TOTAL_KPIS)
OF_HEADWAYS = ("prdm", "headway_cv", "excess_wait", "bunching")


class KpiCalculator:
    """`rows` names the (line, stop) of each row of a result; the network's comes first."""

    def __init__(self, scope: Scope) -> None:
        self._scope, schedule = scope, scope.schedule
        lines, stops = schedule.line_names, schedule.stop_names
        counted = schedule.in_order(schedule.pairs, scope.counted)
        pairs, starts = np.unique(schedule.pairs[counted], return_index=True)
        self._starts = np.append(starts, len(counted))
        self._visits = records(
            CountedVisit,
            len(counted),
            number=counted,
            trip=schedule.trips[counted],
            first=schedule.first_visits[schedule.trips[counted]],
            metres=np.diff(schedule.metres, prepend=0.0)[counted],
            weight=schedule.weights[counted],
        )
        line_of_pair, stop_of_pair = np.divmod(pairs, len(stops))
        self.rows = [
            (ALL, ALL),
            *((line, ALL) for line in lines),
            *((ALL, stop) for stop in stops),
            *((lines[i], stops[j]) for i, j in zip(line_of_pair, stop_of_pair, strict=True)),
        ]
        levels = [np.zeros_like(pairs), line_of_pair, stop_of_pair, np.arange(len(pairs))]
        self._rows_of_pair = np.column_stack(levels) + np.cumsum([0, 1, len(lines), len(stops)])
        pair_of_visit = np.searchsorted(pairs, schedule.pairs)
        self._headways = Headways(scope, scope.in_headways, pair_of_visit, len(pairs))
        self._combined_wait = CombinedWait(scope, pairs)
        self._totals = DayTotals(scope)

    def __call__(self, operation: Operation) -> Floats:
        """A row for each of `rows`, and a column for each of `KPIS`."""
        completed = self._scope.schedule.completed(operation.arrivals)
        delays = operation.delays, self._scope.events.delays(operation)
        actual = Actual(operation.arrivals, operation.departures, *delays, completed)
        kpis = self._of_visits(actual) | self._of_headways(operation)
        kpis |= self._of_passengers(operation)
        kpis |= {name: np.full(len(self.rows), np.nan) for name in TOTAL_KPIS}
        of_lines = self._of_whole_trips(actual) | self._totals(operation.efforts)
        for name, values in of_lines.items():
            kpis[name][: len(values)] = values
        if operation.is_record:  # records cannot tell a missed call from an unrecorded one
            kpis["completed"][:] = kpis["missed"][:] = np.nan
        return np.column_stack([kpis[name] for name in KPIS])

    def _of_visits(self, actual: Actual) -> dict[str, Floats]:
        table = records(Pair, len(self._rows_of_pair))
        keys, window = np.empty(len(self._visits), dtype=np.int64), self._scope.window
        known = measure_pairs(self._visits, self._starts, actual, window, table, keys)
        pairs = as_array(table)

        def share(top: str, bottom: str) -> Floats:
            return ratio(self._total(pairs[top]), self._total(pairs[bottom]))

        timed, measured = self._total(pairs["timed"]), self._total(pairs["measured"])
        return {
            "punctuality": ratio(measured - self._total(pairs["early"] + pairs["late"]), measured),
            "early": share("early", "measured"),
            "late": share("late", "measured"),
            "late_starts": share("late_starts", "starts"),
            "delay_mean": share("delay", "measured"),
            "delay_p85": self._quantile(keys[:known], measured, 0.85),
            "halting_time": share("halting_time", "halts"),
            "running_time": share("running_time", "runs"),
            "speed_kmh": 3.6 * share("metres", "running_time"),
            "completed": share("completed", "planned"),
            "missed": share("missed", "planned"),
            "swdi": np.where(timed > 0, self._total(pairs["delay_gained"]), np.nan),
        }

    def _of_headways(self, operation: Operation) -> dict[str, Floats]:
        pairs = self._headways(operation.judged_departures, skips_unknown=operation.is_record)

        def by_departures(values: Floats) -> Floats:
            weights = np.where(np.isnan(values), 0.0, pairs["departures"])
            return ratio(self._total(np.nan_to_num(values) * weights), self._total(weights))

        return {
            **{name: by_departures(pairs[name]) for name in OF_HEADWAYS},
            "combined_wait": self._combined_wait(operation),
        }

    def _of_passengers(self, operation: Operation) -> dict[str, Floats]:
        if operation.loads is None:
            return dict.fromkeys(PASSENGER_KPIS, np.full(len(self.rows), np.nan))
        counted = as_array(self._visits)["number"]

        def total(by_visit: Floats) -> Floats:
            return self._total(np.add.reduceat(by_visit[counted], self._starts[:-1], dtype=float))

        return {kpi: quotient(kpi, *map(total, own)) for kpi, own in fractions(operation).items()}

    def _quantile(self, keys: Ints, counts: Floats, share: float) -> Floats:
        """Interpolated linearly between ranks. One sort serves every row."""
        keys.sort()
        ranks = share * (counts - 1)
        picked = np.full((len(self.rows), 2), np.nan)
        pick_ranks(keys, self._rows_of_pair, ranks.astype(np.int64), picked)
        return np.asarray(picked[:, 0] + (picked[:, 1] - picked[:, 0]) * (ranks % 1))

    def _of_whole_trips(self, actual: Actual) -> dict[str, Floats]:
        """For the network and each line, over the trips whose first visit counts."""
        schedule = self._scope.schedule
        first, last = schedule.first_visits, schedule.last_visits
        counted = np.where(self._scope.counted[first], 1.0, np.nan)
        lines = Groups(schedule.lines[first], len(schedule.line_names))
        levels = [Groups(np.zeros_like(lines.of_item), 1), lines]

        def mean(values: Floats) -> Floats:
            return np.concatenate([level.mean(values * counted) for level in levels])

        seconds = actual.arrivals[last] - actual.departures[first]
        metres = np.where(np.isnan(seconds), np.nan, schedule.metres[last])
        return {
            "halting_time": mean(np.add.reduceat(actual.departures - actual.arrivals, first)),
            "running_time": mean(seconds),
            "speed_kmh": 3.6 * ratio(mean(metres), mean(seconds)),
            "completed": mean(actual.completed.astype(float)),
        }

    def _total(self, by_pair: Floats) -> Floats:
        rows = self._rows_of_pair
        totals = np.bincount(rows.ravel(), by_pair.repeat(rows.shape[1]), len(self.rows))
        return totals.astype(float)
