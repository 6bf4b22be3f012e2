"""The KPIs of days that are made up, with no simulation."""

import numpy as np

from simcore.inputs.settings.keys import KpiSettings
from simcore.kpis.calculator import KPIS, KpiCalculator
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import PlannedTrip, Schedule
from simcore.kpis.scope import Scope, Selection
from tests.building import EIGHT, straight_line


def every(headway, count, plan=None, line="1", start=EIGHT):
    plan = plan or straight_line()
    for number in range(count):
        plan.trip(f"{line}-{number}", "AB", at=start + headway * number, step=100, line=line)
    return plan


def trips(stops, starts, line="1", timing=""):
    """Each takes 100 s from stop to stop."""
    steps, marks = 100.0 * np.arange(len(stops)), [stop in timing for stop in stops]
    return [
        PlannedTrip(f"{line} {stops} {at}", line, 1.0, stops, at + steps, at + steps, steps, marks)
        for at in starts
    ]


def day_of(plan, delays=0, selection=None, *, halt=0, is_record=False, **settings):
    """Each visit leaves this much late, `halt` after it arrives. `plan` may be a list of trips."""
    schedule = Schedule.of_trips(plan) if isinstance(plan, list) else Schedule.of(plan.load())
    scope = Scope.whole(schedule, KpiSettings(**settings)).narrowed(selection or Selection())
    times = (schedule.departures + np.ravel(delays))[scope.visits]
    return scope, Operation(scope.schedule, times - halt, times, is_record=is_record)


def measure(*arguments, **options):
    """The KPIs of a `day_of` these, by line and stop."""
    scope, day = day_of(*arguments, **options)
    calculator = KpiCalculator(scope)
    rows = zip(calculator.rows, calculator(day), strict=True)
    return {row: dict(zip(KPIS, values, strict=True)) for row, values in rows}
