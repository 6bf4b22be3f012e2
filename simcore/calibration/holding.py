"""Finds out where drivers wait for their time, and how early they leave.

Under each rule, an early tram would have waited for so long. The rule wins whose waits best explain
why some trams took longer than others at the same place.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from simcore.arrays import Bools, Floats
from simcore.calibration.samples import Sample
from simcore.inputs.content import Inputs
from simcore.inputs.tables.variation import DEFAULT_HALTING
from simcore.model.visits import earliest_departures
from simcore.observed.measures import INTERVAL, Timed
from simcore.scenario.scenario import Scenario

_LEEWAYS = (0.0, 5.0, 10.0, 15.0, 20.0, 30.0, 45.0, 60.0, 75.0, 90.0, 120.0, 180.0)
_SHARES = (0.1, 0.3, 0.5, 0.7, 0.9)
_CLEARLY = 25.0  # calls' worth of squared error, by which a rule must beat the scenario's
_HASTY, _OFTEN = 10.0, 0.1  # s too early, and the share of such departures that refutes a rule
_FURTHEST = 120.0  # s; an incident has no more say than this


@dataclass(frozen=True)
class Holding:
    hold: str
    leeway: float

    @staticmethod
    def of(inputs: Inputs) -> "Holding":
        return Holding(inputs.settings.operation.hold, inputs.settings.operation.leeway)

    @property
    def settings(self) -> dict[str, object]:
        return {"operation.hold": self.hold, "operation.leeway": self.leeway}

    def earliest(self, scenario: Scenario) -> Floats:
        """For each visit, the time before which nobody leaves, or -infinity."""
        return earliest_departures(scenario.day.timetable.trips, self.hold, self.leeway)

    def within(self, seconds: float) -> "Holding":
        """This rule, tightened so that nobody leaves more than these seconds early."""
        is_looser = self.hold == "first" or (self.hold == "all" and self.leeway > seconds)
        return Holding("all", seconds) if is_looser else self

    def __str__(self) -> str:
        if self.hold == "first":
            return "do not wait for their time on the way"
        if self.hold == "headway":
            return "wait to keep the headway"
        where = "every stop" if self.hold == "all" else "timing points"
        but = f", but leave up to {self.leeway:g} s early" if self.leeway else ""
        return f"wait for their time at {where}{but}"


def find_holding(sample: Sample, scenario: Scenario) -> Holding:
    """The scenario's own rule stands unless another is clearly better, or it is by headway."""
    given, chances = Holding.of(scenario.inputs), _chances_to_wait(sample.calls, sample.timed)
    if given.hold == "headway" or chances.is_empty() or sample.is_the_timetable:
        return given
    rules = [given, Holding("first", 0.0), *(Holding("all", each) for each in _LEEWAYS)]
    if any(_has_some(trip.timing_points[1:-1]) for trip in scenario.day.timetable.trips):
        rules.append(Holding("timing_points", 0.0))
    visits, starts, seconds = (chances[name].to_numpy() for name in ("visit", "start", "seconds"))
    places = chances["place"].to_numpy()
    free, counts = chances[:, -len(_SHARES) :].to_numpy(), np.bincount(places).clip(1)

    def misfit(rule: Holding) -> float:
        until = rule.earliest(scenario)[visits] - starts
        if sample.timed != "arrivals" and np.mean(seconds < until - _HASTY) > _OFTEN:
            return np.inf
        off = seconds - np.maximum(free, until[:, None]).mean(axis=1)
        off -= (np.bincount(places, off) / counts)[places]
        return float(np.square(off.clip(-_FURTHEST, _FURTHEST)).sum())

    misfits = {rule: misfit(rule) for rule in rules}
    best = min(rules, key=misfits.__getitem__)
    noise = max(misfits[best] / len(chances), 1.0)
    return best if misfits[given] - misfits[best] > _CLEARLY * noise else given


def _has_some(marks: Bools) -> bool:
    return bool(marks.any() and not marks.all())


def _chances_to_wait(calls: pl.DataFrame, timed: Timed) -> pl.DataFrame:
    """For each call on the way, the recorded span (`start`, `seconds`) that any wait lies in.

    The last columns are what it takes from the start to be ready to leave, at `_SHARES`.
    """
    goes_on = pl.col("visit") == pl.col("visit").shift() + 1
    start, seconds = {
        "both": (pl.col("arrival"), pl.col("halting")),
        "arrivals": (pl.col("arrival"), pl.when(goes_on).then("running").shift(-1)),
        "departures": (pl.col("departure") - pl.col("running"), pl.col("running")),
    }[timed]
    calls = calls.with_row_index().with_columns(onward=pl.col("stop").shift(-1))
    place = pl.col("index").first().over(*INTERVAL, "onward").rank("dense")
    calls = calls.with_columns(start=start, seconds=seconds, place=place)
    calls = calls.filter(~pl.col("is_first"), ~pl.col("is_last"))
    calls = calls.select("visit", "start", "seconds", "place", "planned_departure").drop_nulls()
    lateness = pl.col("start") - pl.col("planned_departure")
    of_the_late = pl.col("seconds").filter(lateness >= lateness.median())
    free = (
        pl.lit(DEFAULT_HALTING.mean * (0.5 + share))
        if timed == "arrivals"
        else of_the_late.quantile(share).over("place")
        for share in _SHARES
    )
    return calls.with_columns(each.alias(str(number)) for number, each in enumerate(free))
