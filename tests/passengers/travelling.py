"""Small networks with passengers."""

import numpy as np
import polars as pl

from simcore.clock import format_clock
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import replicate
from tests.building import EIGHT, HALTING, straight_line

HOUR = 3600


def demand(plan, *rows):
    """A row is an origin, a destination, a number, and its start and end in seconds after eight."""
    cells = (
        f"{a},{b},{format_clock(EIGHT + start)},{format_clock(EIGHT + end)},{count}"
        for a, b, count, start, end in rows
    )
    return plan.table("demand", "origin,destination,from,to,passengers", *cells)


def with_places(plan, capacity, seats=""):
    header = "vehicle_type,length,max_speed_kmh,acceleration,braking,capacity,seats"
    return plan.table("vehicles", header, f"tram,30,70,1,1.2,{capacity},{seats}")


def with_halts(plan, seconds):
    return plan.table("halting", HALTING, f"*,*,constant,{seconds},,,")


def trams_at(times, stops="AB", plan=None, line="1", step=120):
    """Stops are 800 m apart, which takes 70.33 s. Times are seconds after eight."""
    plan = plan or straight_line(3000, A=100, B=900, C=1700, D=2500)
    for number, time in enumerate(times):
        plan.trip(f"{line}-{stops}-{number}", stops, EIGHT + time, step, line)
    return plan


def day_of(scenario, seed=None):
    return replicate(scenario, RunOptions(seed=seed or 0, deterministic=seed is None), 1)


def at_stop(result, stop, column):
    return result.visits.filter(pl.col("stop") == stop).sort("departure")[column].to_list()


def stranded(day):
    return int(np.isnan(day.journeys["time"]).sum())


def one_tram_too_few(plan=None):
    """Trams with 60 places leave A at 08:10, 08:20 and 09:10, and each has 20 seats.

    90 want the first to C, so 30 wait for the second. 10 more join that at B, and 25 take the
    third from A to B. No tram takes the 5 from C to A.
    """
    plan = with_halts(with_places(trams_at([600, 1200, 4200], "ABC", plan), 60, 20), 20)
    rows = ("A", "C", 90, 0, 540), ("B", "C", 10, 900, 1200), ("A", "B", 25, 3700, 4100)
    return demand(plan, *rows, ("C", "A", 5, 0, 60))
