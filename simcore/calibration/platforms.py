"""Finds stops where more trams stand at once than the scenario has places for."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from simcore.arrays import Floats
from simcore.calibration.samples import Sample
from simcore.inputs.tables.platforms import MOST_PLACES
from simcore.inputs.tables.rules import Rules
from simcore.routes.paths import places_along
from simcore.scenario.scenario import Scenario

_OVERLAP = 10.0  # s; less may be an error of measuring
_OFTEN, _FEWEST = 0.03, 5  # a share of the arrivals, and their number


def find_places(sample: Sample, earliest: Floats, scenario: Scenario) -> dict[str, int]:
    """The halting places that stops need. With no departures, trams stand until `earliest`."""
    leaves = pl.col("departure")
    if sample.timed == "arrivals":
        leaves = pl.lit(pl.Series(earliest)).gather(pl.col("visit"))
    calls = sample.calls.with_columns(
        leaves=pl.max_horizontal(leaves - _OVERLAP, "arrival"), onward=pl.col("stop").shift(-1)
    ).filter(~pl.col("is_first"), ~pl.col("is_last"), pl.col("arrival").is_not_null())
    calls = calls.select("day", "before", "stop", "onward", "arrival", "leaves")
    needed: dict[str, int] = {}
    # Two directions may share a stop's id. Trams that share the way in or out share its platform.
    for way in ("before", "onward"):
        for (stop, _), group in calls.drop_nulls(way).group_by("stop", way):
            needed[stop] = max(needed.get(stop, 1), _usual_crowd(group))
    known = _places_of(scenario)
    return {stop: needed[stop] for stop in sorted(needed) if needed[stop] > known.get(stop, 1)}


def with_places(given: Rules[int], places: Mapping[str, int]) -> Rules[int]:
    return replace(given, values=given.values | {(stop,): n for stop, n in places.items()})


def _usual_crowd(calls: pl.DataFrame) -> int:
    """The most trams that often stand there together."""
    apart = calls["day"].to_numpy() * 1e7
    arrivals, leaves = (np.sort(calls[name].to_numpy() + apart) for name in ("arrival", "leaves"))
    crowds = np.sort(np.arange(len(calls)) + 1 - np.searchsorted(leaves, arrivals))
    often = max(round(_OFTEN * len(calls)), _FEWEST)
    return min(int(crowds[-often]), MOST_PLACES) if len(calls) >= often else 1


def _places_of(scenario: Scenario) -> dict[str, int]:
    inputs, places = scenario.inputs, dict[str, int]()
    for path in scenario.network.paths:
        stops = map(inputs.stop_map.resolve, path.stops)
        for stop, count in zip(
            stops, places_along(path, inputs.places, inputs.stop_map), strict=True
        ):
            places[stop] = max(places.get(stop, 1), count)
    return places
