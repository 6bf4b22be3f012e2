"""Finds running times that no vehicle can make."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from simcore.arrays import Floats
from simcore.findings import Findings, quoted
from simcore.inputs.tables.vehicles import VehicleType, type_named
from simcore.inputs.timetable.trips import Timetable, Trip
from simcore.routes.network import Network
from simcore.routes.paths import Path, Pattern

_CRAWL = 5.0  # m/s; a timetable that asks for less than this is not worth working out


def least_running_times(network: Network, trip: Trip, vehicle: VehicleType, step: int) -> Floats:
    """The least seconds to plan from leaving each stop to reaching the next.

    That is the time flat out in the timetable's `step`: to the nearest minute, since rounding up
    would slow every short run, and for finer steps at most a second less.
    """
    seconds = np.zeros(len(trip.stops) - 1)
    for path in network.parts[Pattern.of(trip)]:
        legs = [*range(len(path.calls) - 1)]
        seconds[[*path.visits[:-1]]] = network.flat_out(path, vehicle, legs)
    allowance = 30.0 if step == 60 else 1.0
    return np.ceil(np.maximum(seconds - allowance, 0.0) / step) * step


def check_running_times(
    network: Network, timetable: Timetable, types: Mapping[str, VehicleType], findings: Findings
) -> None:
    """Warns of times that cannot be made flat out, once a stretch, for its tightest trip."""
    paths = {pattern: parts[0] for pattern, parts in network.parts.items() if len(parts) == 1}
    courses = defaultdict(list)
    for trip in timetable.trips:
        is_timed = trip.arrivals[-1] > trip.departures[0]  # or else it is meant to run flat out
        if is_timed and (path := paths.get(Pattern.of(trip))):
            courses[path, type_named(trip.vehicle_type, types)].append(trip)
    tightest: dict[tuple[str, str], tuple[float, float, float, Trip, int]] = {}
    for (path, vehicle), trips in courses.items():
        for first, last, trip, needed in _too_tight(network, path, vehicle, trips):
            planned = trip.arrivals[last] - trip.departures[first]
            found = planned, needed, path.calls[last] - path.calls[first], trip, last
            key = trip.stops[first], trip.stops[last]
            tightest[key] = min(tightest.get(key, found), found, key=lambda each: each[0])
    for stops, (planned, needed, metres, trip, call) in tightest.items():
        start, end = (network.stop(stop).name for stop in stops)
        findings.about(timetable.file_of(trip)).warning(
            "timetable.too_fast",
            f"trip {quoted(trip.name)} has {planned:,.0f} s for the {metres:,.0f} m from {start} "
            f"to {end}, and needs {needed:,.0f} s flat out. Check the times and the speed limits.",
            int(trip.rows[call]),
        )


def _too_tight(
    network: Network, path: Path, vehicle: VehicleType, trips: list[Trip]
) -> Iterator[tuple[int, int, Trip, float]]:
    """Single intervals or, where each is within the timetable's rounding, the whole trip."""
    arrivals, departures = np.array([(trip.arrivals, trip.departures) for trip in trips]).swapaxes(
        0, 1
    )
    planned = arrivals[:, 1:] - departures[:, :-1]
    # An edit gives a few intervals of a timetable in minutes their times in seconds.
    rounding = 60.0 if (planned % 60 == 0).mean() > 0.5 else 1.0
    allowed = planned.min(axis=0) + rounding
    totals = arrivals[:, -1] - departures[:, 0]
    lengths = np.diff(path.calls)
    is_doubtful = (lengths > _CRAWL * (allowed - 20)) | (path.metres > 2 * _CRAWL * totals.min())
    needed = network.flat_out(path, vehicle, np.flatnonzero(is_doubtful).tolist())
    for leg in np.flatnonzero(needed > allowed).tolist():
        yield leg, leg + 1, trips[planned[:, leg].argmin()], needed[leg]
    if (needed <= allowed).all() and needed.sum() > totals.min() + rounding:
        yield 0, len(lengths), trips[totals.argmin()], needed.sum()
