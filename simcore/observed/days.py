"""Recorded days as times by visit, and simulated days with the same holes."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from simcore.arrays import Bools
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import Schedule


def recorded_days(calls: pl.DataFrame, schedule: Schedule) -> Iterator[tuple[int, Operation]]:
    """Each day that has a visit of the timetable, with its number."""
    planned = calls.select("day", "visit", "arrival", "departure").drop_nulls("visit")
    for (day,), own in planned.group_by("day", maintain_order=True):
        times = np.full((2, len(schedule.due)), np.nan)
        times[:, own["visit"].to_numpy()] = own["arrival", "departure"].to_numpy().T
        yield day, Operation(schedule, times[0], times[1], is_record=True)


def known_times(day: Operation) -> Bools:
    """By visit, in a row for the arrivals and one for the departures."""
    return ~np.isnan([day.arrivals, day.departures])


def as_recorded(day: Operation, is_known: Bools) -> Operation:
    """A simulated day as records would show it, if they had only these `known_times`."""
    times = np.where(is_known, [day.arrivals, day.departures], np.nan)
    return Operation(day.schedule, times[0], times[1], is_record=True)
