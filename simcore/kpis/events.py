"""The events that punctuality and delay are measured at, which the setting `kpi.at` chooses."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Bools, Floats
from simcore.findings import Finding
from simcore.inputs.settings.keys import MeasuredAt
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import Schedule

_WHERE: dict[MeasuredAt, str] = {
    "departures": "on departure",
    "arrivals": "on arrival",
    "timing_points": "at timing points",
    "first": "at the start of a trip",
    "last": "at the end of a trip",
}


@dataclass(frozen=True)
class Events:
    """By visit: when its event is `due`, or NaN if it has none, and whether that is its arrival."""

    due: Floats
    is_arrival: Bools

    @staticmethod
    def of(schedule: Schedule, at: MeasuredAt) -> "Events":
        is_measured = {
            "all": np.ones_like(schedule.is_last),
            "departures": ~schedule.is_last,
            "arrivals": ~schedule.is_first,
            "timing_points": schedule.timing_points,
            "first": schedule.is_first,
            "last": schedule.is_last,
        }[at]
        is_arrival = schedule.is_last | (at == "arrivals")
        due = np.where(is_arrival, schedule.arrivals, schedule.departures)
        return Events(np.where(is_measured, due, np.nan), is_arrival)

    def delays(self, operation: Operation) -> Floats:
        times = np.where(self.is_arrival, operation.arrivals, operation.judged_departures)
        return (times - self.due).round(3)


def measurable(at: MeasuredAt, schedule: Schedule) -> MeasuredAt:
    """A timetable with no timing points is measured at all its stops, as a finding says."""
    return "all" if at == "timing_points" and not schedule.timing_points.any() else at


def where(at: MeasuredAt) -> str:
    """The words after "87% on time", with a leading space. Empty for `kpi.at = "all"`."""
    return f" {_WHERE[at]}" if at in _WHERE else ""


def events_in_words(at: MeasuredAt, of_records: Iterable[Finding] = ()) -> str:
    """Says where punctuality is measured, if not everywhere, and what the records lack."""
    own = [f"Punctuality and delay are measured only{where(at)}."] if at in _WHERE else []
    return " ".join([*own, *(finding.sentence for finding in of_records)])


def events_of_both(base: MeasuredAt, variant: MeasuredAt) -> str:
    if base == variant:
        return events_in_words(base)
    one, other = (_WHERE.get(at, "at every stop") for at in (base, variant))
    return f"The base’s punctuality and delay are measured {one}, and the variant’s {other}."
