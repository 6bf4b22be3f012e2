"""The fitting loop: simulate, move each fitted value by its error, and repeat."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from simcore.calibration.aiming import Aim, Target
from simcore.calibration.entries import Entries
from simcore.calibration.halts import Halts, UnseenHalts
from simcore.calibration.holding import Holding, find_holding
from simcore.calibration.platforms import find_places, with_places
from simcore.calibration.samples import Days, Sample
from simcore.calibration.speeds import Speeds
from simcore.inputs.settings.keys import FASTEST_RATIO
from simcore.inputs.tables.equipment import Light
from simcore.inputs.tables.periods import DayParts
from simcore.kpis.events import Events, measurable
from simcore.scenario.scenario import Scenario


class _Pass(NamedTuple):
    finds_chancy: bool = False
    checks_early: bool = False
    aims: bool = False
    step: float = 1.0  # the share of each gap that is made up
    sample: int = 0  # of random numbers


# Common random numbers let the values settle. Averaging over fresh ones then rids them of the
# luck of that one sample.
PASSES = (
    *[_Pass()] * 2,
    _Pass(finds_chancy=True),
    _Pass(),
    _Pass(checks_early=True),
    *[_Pass(aims=True, step=0.8)] * 4,
    *(_Pass(aims=True, step=1 / (1 + number), sample=number) for number in range(1, 6)),
)


@dataclass(frozen=True)
class Fitted:
    scenario: Scenario  # its inputs and its lights are the fitted ones, and its model is not
    lights: Mapping[Light, Light]  # by the one that each replaces
    holding: Holding
    places: Mapping[str, int]  # of the stops that get more
    intervals: int
    bounds: dict[tuple[str, str], str]
    keeps_the_rest: bool  # intervals that are not fitted are as they were
    aim: Aim


def fit_scenario(
    scenario: Scenario, sample: Sample, simulate: Callable[[Scenario, int], Days]
) -> Fitted:
    """`simulate` takes the number of a sample of random numbers."""
    given, window = scenario.inputs, scenario.inputs.settings.kpi
    holding = find_holding(sample, scenario)
    earliest = holding.earliest(scenario)
    places = find_places(sample, earliest, scenario)
    sample = sample.net_of_waits(earliest)
    calls = sample.calls
    parts, has_halts = DayParts(given.settings.observed.periods), sample.timed == "both"
    speeds, entries = Speeds(scenario, calls, parts), Entries(calls, given.entry_delays, parts)
    halts = (
        Halts(sample, earliest, given.halting, parts)
        if has_halts
        else UnseenHalts(sample.planned, given.halting)
    )

    def fitted() -> Scenario:
        timed = speeds.lights.fitted()
        lights = tuple(timed.get(light, light) for light in given.equipment.lights)
        inputs = replace(
            given.with_operation(**vars(holding)),
            places=with_places(given.places, places),
            running=speeds.rules(),
            halting=halts.rules(),
            entry_delays=entries.rules(),
            equipment=replace(given.equipment, lights=lights),
        )
        day = scenario.day.with_plans_of_lights(timed)
        return replace(scenario, inputs=inputs.with_whole_halts()).with_day(day)

    events = Events.of(sample.schedule, measurable(window.at, sample.schedule))
    aim, delays = Aim(), sample.delays(events)
    if sample.is_the_timetable:
        delays = np.full_like(delays, np.nan)  # they cannot be used
    target = Target(delays, sample.schedule.trips, window, _time_driven(sample))
    for each in PASSES:
        days, step = simulate(fitted(), each.sample), each.step
        simulated = sample.like(days)
        if each.finds_chancy:
            speeds.find_chancy(simulated)
        # Real drivers give way by degrees. The model's would all sit just outside the window.
        if each.checks_early and target.is_too_early(sample.delays(events, days)):
            holding = holding.within(window.early)
        if each.aims:
            aim = target.corrected(aim, sample.delays(events, days), step)
        # Halts that were never seen give way before drivers are taken to break the limit.
        speeds.adjust(simulated, step, aim, FASTEST_RATIO if has_halts or each.aims else 1.0)
        halts.adjust(simulated, speeds.surplus(0 if sample.timed == "arrivals" else 1), step)
        entries.adjust(simulated, step)
    return Fitted(
        fitted(),
        speeds.lights.fitted(),
        holding,
        places,
        len(speeds.intervals),
        speeds.bounds(),
        speeds.keeps_the_rest,
        speeds.aim,
    )


def _time_driven(sample: Sample) -> float:
    """The mean, from a trip's start to one of its visits."""
    runs = sample.calls["running"].mean()
    schedule = sample.schedule
    calls = np.arange(len(schedule.trips)) - schedule.first_visits[schedule.trips]
    return float(calls.mean() * np.array(runs))
