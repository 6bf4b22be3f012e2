"""Demand over the day, and the hours for which traffic is measured."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from simcore.arrays import Floats
from simcore.clock import DAY, HOUR, format_clock
from simcore.findings import Findings
from simcore.inputs.roads.content import Demand
from simcore.inputs.settings.keys import RoadSettings
from simcore.inputs.tables.periods import bounds_of
from simcore.inputs.timetable.trips import Trip

MINUTES = np.arange(0.0, DAY, 60.0)

_USUAL_START = 7 * HOUR


@cache
def shares_by_minute(period: str, profile: tuple[float, ...]) -> Floats:
    """The share of a demand's rate that holds in each minute of the day."""
    shares = np.repeat(profile or [1.0] * 24, 60)
    if not period:
        return shares
    start, end = bounds_of(period)
    return np.asarray(shares * ((MINUTES - start) % DAY < (end - start) % DAY))


def expected_trips(demand: Iterable[Demand], hours: tuple[int, int]) -> Floats:
    minutes = np.arange(hours[0] // 60, hours[1] // 60 + 1)
    inside = np.diff(np.clip(np.append(minutes, minutes[-1] + 1) * 60, *hours))
    seconds = cache(lambda *when: inside @ shares_by_minute(*when)[minutes % len(MINUTES)])
    return np.array([each.rate * seconds(each.period, each.profile) for each in demand])


def measured_hours(
    settings: RoadSettings, trips: Sequence[Trip], demand: Iterable[Demand], findings: Findings
) -> tuple[int, int]:
    """When traffic is measured: by the settings, the trips, the demand, or 07:00 to 08:00."""
    spans = [(trip.departures[0], trip.arrivals[-1]) for trip in trips]
    if not spans:
        periods = (bounds_of(period) for period in {each.period for each in demand} if period)
        spans = [(start, start + (end - start) % DAY) for start, end in periods]
    start = min((span[0] for span in spans), default=_USUAL_START)
    if settings.start is not None:
        start = settings.start
    elif settings.end is not None and settings.end <= start:
        start = max(settings.end - HOUR, 0.0)
    end = max((span[1] for span in spans if span[1] > start), default=start + HOUR)
    end = end if settings.end is None else settings.end
    if not trips and None in (settings.start, settings.end):
        findings.info(
            "road.hours",
            f"the traffic runs from {format_clock(start)[:-3]} to {format_clock(end)[:-3]}. To "
            "change that, set road.from and road.to.",
        )
    return int(start), max(int(end), int(start) + 1)
