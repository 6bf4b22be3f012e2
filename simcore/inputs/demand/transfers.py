"""Reads a feed's transfers.txt: timed transfers, the time that changes take, and barred ones."""

import math
from collections import defaultdict

import polars as pl

from simcore.findings import counted
from simcore.inputs.demand.content import Side, Transfer
from simcore.inputs.gtfs.feed import Feed, decimal, is_among
from simcore.inputs.gtfs.parsing import ROW
from simcore.inputs.timetable.trips import Timetable

_TIMED, _TAKES_TIME, _BARRED = "1", "2", "3"
_ENDS = ("from", "to")
_CHOOSING = tuple(f"{end}_{what}_id" for end in _ENDS for what in ("route", "trip"))
_LONGEST_WALK = 7200  # s


def read_transfers(feed: Feed, timetable: Timetable, longest_wait: float) -> tuple[Transfer, ...]:
    """Those between the day's trams. Rows about other stops, routes and trips are passed over."""
    ids = defaultdict(list)
    for stop, listed in timetable.stops.items():
        for name in {stop, listed.station} - {""}:
            ids[name].append(stop)
    frame = _rows(feed, list(ids))
    if frame.is_empty():
        return ()
    lines = {trip.name.partition(" ")[0]: trip.line for trip in timetable.trips}  # by frequency
    lines |= {trip.name: trip.line for trip in timetable.trips}
    listed_trips = feed.frame("trips", ("trip_id", "route_id"), (), is_among("trip_id", lines))
    routes = {route: lines[trip] for _, trip, route in listed_trips.iter_rows()}

    def side(row: dict[str, str], end: str) -> Side | None:
        stop, route, trip = (row[f"{end}_{what}_id"] for what in ("stop", "route", "trip"))
        line = lines.get(trip) if trip else routes.get(route) if route else ""
        return None if line is None else Side(tuple(ids[stop]), line, trip)

    transfers, too_fine = [], []
    for row in frame.iter_rows(named=True):
        if not ((feeding := side(row, "from")) and (leaving := side(row, "to"))):
            continue
        if row["transfer_type"] == _TIMED:
            transfers.append(Transfer(feeding, leaving, longest_wait, row["seconds"]))
        elif feeding.line or leaving.line:
            too_fine.append(row[ROW])
        else:
            walk = math.inf if row["transfer_type"] == _BARRED else row["seconds"]
            transfers.append(Transfer(feeding, leaving, 0.0, walk))
    _report(feed, transfers, too_fine, longest_wait)
    return tuple(transfers)


def _rows(feed: Feed, stops: list[str]) -> pl.DataFrame:
    is_ours = is_among("from_stop_id", stops) & is_among("to_stop_id", stops)
    columns = ("from_stop_id", "to_stop_id", "min_transfer_time", *_CHOOSING)
    frame = feed.frame("transfers", ("transfer_type",), columns, is_ours)
    kind, seconds = pl.col("transfer_type"), pl.col("seconds")
    frame = frame.with_columns(kind.str.replace(r"\.0+$", ""), seconds=decimal("min_transfer_time"))
    is_unknown = ~kind.is_in(["", *"012345"])
    frame = feed.without("transfers", frame, is_unknown, "transfer_type", "is not from 0 to 5")
    frame = frame.filter(kind.is_in([_TIMED, _TAKES_TIME, _BARRED]))
    is_needed = (kind == _TAKES_TIME) | ((kind == _TIMED) & (pl.col("min_transfer_time") != ""))
    is_bad = is_needed & ~seconds.is_between(0, _LONGEST_WALK).fill_null(False)
    problem = f"is not a number of seconds up to {_LONGEST_WALK}"
    return feed.without("transfers", frame, is_bad, "min_transfer_time", problem)


def _report(feed: Feed, transfers: list[Transfer], too_fine: list[int], wait: float) -> None:
    about = feed.about("transfers")
    if timed := sum(each.longest_wait > 0 for each in transfers):
        about.info(
            "passengers.timed_transfers",
            f"at its {counted(timed, 'timed transfer')}, a tram waits up to {wait:g} s for its "
            "feeder. To change that, set passengers.transfer_wait.",
        )
    if too_fine:
        about.info(
            "passengers.transfer_by_route",
            f"left out {counted(len(too_fine), 'row')} of type 2 or 3 with a route or a trip. A "
            "change takes the same time, or is barred, for all trams at its two platforms.",
            too_fine[0],
        )
