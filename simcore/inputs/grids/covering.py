"""Tells a new edition of a grid from the grid of another line, direction or time of day."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from simcore.findings import Findings
from simcore.inputs.files.parts import Part
from simcore.inputs.files.text import decode
from simcore.inputs.grids.reading import read_grids
from simcore.inputs.sheets.known_names import KnownNames

_LARGEST = 1 << 20  # bytes that are read for this while a user waits

_Service = tuple[str, str, str]  # a line, and the first and last stop


def covers(new: Sequence[Part], old: Part) -> bool:
    """Whether the new grids have trips between the same ends as the old one, at the same hours."""
    before, now = _hours_of(old), [_hours_of(part) for part in new]
    return bool(before) and all(
        any(
            service in each and each[service][0] <= last and first <= each[service][1]
            for each in now
        )
        for service, (first, last) in before.items()
    )


@lru_cache(64)
def _small_grids_hours(name: str, content: bytes) -> dict[_Service, tuple[float, float]]:
    findings = Findings().about(name)
    times: dict[_Service, list[float]] = defaultdict(list)
    for timetable in read_grids(decode(content, findings), KnownNames(), findings):
        for trip in timetable.trips:
            service = trip.line, trip.stops[0], trip.stops[-1]
            times[service] += [float(trip.departures[0]), float(trip.arrivals[-1])]
    return {service: (min(each), max(each)) for service, each in times.items()}


def _hours_of(grid: Part) -> dict[_Service, tuple[float, float]]:
    return _small_grids_hours(grid.name, grid.content) if len(grid.content) <= _LARGEST else {}
