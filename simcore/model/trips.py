"""Lays out the timetable: each trip, and what happens at each of its stops."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from simcore.arrays import Floats
from simcore.inputs import trips as timetable
from simcore.inputs.reading import Inputs
from simcore.inputs.variation import DEFAULT_HALTING, NO_ENTRY_DELAY
from simcore.model.layout import Trip, Visit
from simcore.model.records import Records, as_array, concatenated, records, records_from
from simcore.model.variates import Variates


def lay_out_trips(
    inputs: Inputs, course_numbers: Sequence[int], variates: Variates
) -> tuple[Records[Trip], Records[Visit]]:
    trips = inputs.timetable.trips
    rows = []
    first_visit = 0
    for trip, course in zip(trips, course_numbers, strict=True):
        delay = inputs.entry_delays.lookup(trip.line, default=NO_ENTRY_DELAY)
        rows.append(
            {
                "course": course,
                "first_visit": first_visit,
                "end_visit": first_visit + len(trip.stops),
                "key": _key(trip.name),
                "entry_delay_chance": delay.probability,
                "entry_delay": variates.number(delay.distribution),
            }
        )
        first_visit += len(trip.stops)

    patterns = dict.fromkeys((trip.line, trip.stops) for trip in trips)
    templates = {pattern: _visits(inputs, *pattern, variates) for pattern in patterns}
    visits = concatenated(Visit, (templates[trip.line, trip.stops] for trip in trips))
    hold = inputs.settings.operation.hold
    as_array(visits)["earliest_departure"] = np.concatenate([_holding(t, hold) for t in trips])
    return records_from(Trip, rows), visits


def _visits(inputs: Inputs, line: str, stops: Sequence[str], variates: Variates) -> Records[Visit]:
    drawn = [inputs.stop_map.resolve(stop) for stop in stops]
    usual = inputs.settings.operation.speed_ratio
    ratios = [
        usual,
        *(inputs.running.lookup(a, b, line, default=usual) for a, b in pairwise(drawn)),
    ]
    halting = [inputs.halting.lookup(stop, line, default=DEFAULT_HALTING) for stop in drawn]
    calls: Counter[str] = Counter()
    keys = []
    for stop in stops:
        keys.append(_key(f"{calls[stop]} {stop}"))
        calls[stop] += 1
    return records(
        Visit,
        len(stops),
        ratio_mean=[ratio.mean for ratio in ratios],
        ratio_sd=[ratio.sd for ratio in ratios],
        halting=[variates.number(distribution) for distribution in halting],
        key=keys,
    )


def _holding(trip: timetable.Trip, hold: str) -> Floats:
    held = trip.timing_points & (hold == "timing_points") | (hold == "all")
    held[0], held[-1] = True, False
    return np.where(held, trip.departures, -np.inf)


def _key(name: str) -> int:
    """Keys come from names, so a trip meets the same draws in any timetable that has it."""
    return int.from_bytes(hashlib.blake2b(name.encode(), digest_size=7).digest())
