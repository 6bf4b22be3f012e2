"""The whole advice: running times first, and then the layovers that they leave a need for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from simcore.advice.layovers import AdvisedLayover, link_trips, needed_layovers, planned_days
from simcore.advice.running_times import RunningTime, retime
from simcore.experiments.days import usual_days
from simcore.experiments.needs import require_trams
from simcore.experiments.options import OptionError
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.timetable.trips import Trip
from simcore.publishing.cut_trips import with_runs_beyond
from simcore.scenario.fleet import rotation_of
from simcore.scenario.scenario import Scenario

USUAL_ON_TIME_STARTS = 0.95

_WITH_HOLDING, _WITHOUT_HOLDING = 85.0, 50.0  # percentiles; spare time only helps if trams wait


@dataclass(frozen=True)
class Advice:
    """`vehicles` (the fewest that run it) and `trip_hours` are each as planned and as advised."""

    percentile: float
    on_time_starts: float
    trips: list[Trip]
    running_times: list[RunningTime]
    layovers: list[AdvisedLayover]
    has_blocks: bool
    vehicles: tuple[int, int]
    trip_hours: tuple[float, float]


def check_targets(percentile: float | None, on_time_starts: float) -> None:
    if percentile is not None and not 1 <= percentile <= 99:
        raise OptionError(f"percentile must be from 1 to 99, like 85, not {percentile:g}.")
    if not 0 < on_time_starts < 1:
        raise OptionError(
            f"on-time starts must lie between 0 and 1, like 0.95, not {on_time_starts:g}."
        )


def work_out_advice(
    scenario: Scenario, percentile: float | None, on_time_starts: float, seed: int, jobs: int | None
) -> Advice:
    check_targets(percentile, on_time_starts)
    require_trams(scenario, "timetable advice")
    settings, planned = scenario.inputs.settings, planned_days(scenario)
    old, parts = scenario.day.timetable.trips, DayParts(settings.observed.periods)
    holds = settings.operation.hold in ("all", "timing_points")
    waits = settings.operation.hold == "all" or any(trip.timing_points.any() for trip in old)
    percentile = percentile or (_WITH_HOLDING if holds and waits else _WITHOUT_HOLDING)

    # With a vehicle for each trip, what it needs is not mixed up with delay that is brought along.
    alone = scenario.inputs.with_operation(use_blocks=False) if planned else scenario.inputs
    free = scenario.replanned(alone.with_operation(hold="first") if holds else alone)
    trips, running_times = retime(scenario, *usual_days(free, seed, jobs), percentile, parts)

    arrivals, _ = usual_days(scenario.replanned(alone, trips), seed, jobs)
    needed, layovers = needed_layovers(scenario, trips, arrivals, on_time_starts, parts)
    if planned:
        trips = _with_blocks(trips, link_trips(with_runs_beyond(scenario, trips), needed, planned))
    day, inputs = scenario.day, scenario.inputs
    return Advice(
        percentile=percentile,
        on_time_starts=on_time_starts,
        trips=trips,
        running_times=running_times,
        layovers=layovers,
        has_blocks=bool(planned),
        vehicles=(
            rotation_of(day, inputs).vehicles,
            rotation_of(day, inputs, trips, None if planned else needed.tolist()).vehicles,
        ),
        trip_hours=(_hours(old), _hours(trips)),
    )


def _with_blocks(trips: Sequence[Trip], days: Sequence[Sequence[int]]) -> list[Trip]:
    """A block is named after that of its first trip."""
    blocks: dict[int, str] = {}
    names = set()
    for day in days:
        base = name = trips[day[0]].block
        while name in names and base:
            name += "+"
        names.add(name)
        blocks |= dict.fromkeys(day, name)
    return [replace(trip, block=blocks[number]) for number, trip in enumerate(trips)]


def _hours(trips: Sequence[Trip]) -> float:
    return float(sum(trip.arrivals[-1] - trip.departures[0] for trip in trips)) / 3600
