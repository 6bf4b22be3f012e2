"""Finds the timetable's stops for the ids and names that records give."""

from collections import defaultdict

import polars as pl

from simcore.findings import did_you_mean
from simcore.names import searchable, spelled_out
from simcore.observed.joining import of_neighbour
from simcore.observed.log import CleaningLog
from simcore.scenario.scenario import Scenario


def possible_stops(
    frame: pl.DataFrame, scenario: Scenario, planned: pl.DataFrame, log: CleaningLog
) -> pl.DataFrame:
    """Pairs of a `place` as it is written and a `stop`. A name may stand for several."""
    served, stop_map = set(planned["stop"].unique()), scenario.inputs.stop_map
    names = {stop: scenario.network.stops[stop].name for stop in sorted(served)}
    by_name, by_spelling = defaultdict(list), defaultdict(list)
    for stop, name in names.items():
        by_name[searchable(name)].append(stop)
        by_spelling[spelled_out(name)].append(stop)

    def find(text: str) -> list[str]:
        ids = (stop_map.resolve(each) for each in (text, text.removesuffix(".0")))
        named = by_name[searchable(text)] or by_spelling[spelled_out(text)]
        return [stop for stop in ids if stop in served][:1] or named

    pairs = [(text, stop) for text in frame["place"].unique().sort() for stop in find(text)]
    found = pl.DataFrame(pairs, {"place": pl.String, "stop": pl.String}, orient="row")
    if len(unknown := frame.join(found, "place", "anti")):
        text = unknown.sort("row")["place"][0]
        advice = did_you_mean(text, names, "If it is one of them, map it in stop_map.csv.")
        what = "the stop is none that the scenario's trips call at, so the row is left out"
        log.note(unknown, "observed.unknown_stop", what, "place", advice)
    return found


def with_other_stops(
    frame: pl.DataFrame, possible: pl.DataFrame, intervals: pl.DataFrame, log: CleaningLog
) -> pl.DataFrame:
    """Finds the stop of rows that match no planned visit, using the calls before and after."""
    if not frame["stop"].has_nulls():
        return frame
    hops = intervals.select("before", "stop").join(possible, "stop")
    hops = hops.join(possible.select(before="stop", earlier="place"), "before")
    place = pl.col("place")
    frame = frame.with_columns(earlier=of_neighbour(place, 1), later=of_neighbour(place, -1))
    clues = {
        "alone": (possible, ["place"]),
        "coming": (hops, ["earlier", "place"]),
        "going": (hops.select(place="earlier", later="place", stop="before"), ["place", "later"]),
    }
    for name, (options, keys) in clues.items():
        options = options.select(*keys, pl.col("stop").alias(name)).unique()
        frame = frame.join(options.unique(keys, keep="none"), keys, "left", maintain_order="left")
    frame = frame.with_columns(stop=pl.coalesce("stop", *clues)).drop("earlier", "later", *clues)
    unclear = frame.filter(pl.col("stop").is_null()).join(possible, "place", "semi")
    what = "several stops have the name, and the trip does not tell which, so the row is left out"
    log.note(unclear, "observed.unknown_stop", what, "place", "Give the stops' ids.")
    return frame
