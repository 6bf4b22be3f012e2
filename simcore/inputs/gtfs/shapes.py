"""The ways that a feed draws for its trips. No fault in them keeps a trip from running."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from simcore.arrays import Bools, Floats
from simcore.findings import Findings, counted, quoted
from simcore.inputs.gtfs.area import METRES_A_DEGREE
from simcore.inputs.gtfs.feed import Feed, decimal, is_on_earth, number_among, some_of
from simcore.inputs.gtfs.parsing import ROW
from simcore.inputs.limits import MOST_POINTS
from simcore.inputs.timetable.trips import ListedStop, Trip

_LON, _LAT, _ORDER = _NUMBERS = ("shape_pt_lon", "shape_pt_lat", "shape_pt_sequence")
_SHORTEST_SPIKE, _SHORTEST_STRAY_END = 300.0, 5000.0  # m
_SHARPNESS = 3.0  # a spike is this many times as long as it is wide
_AT_A_STOP, _NEAR_THE_STOPS = 200.0, 1000.0  # m

_ROWS = "left out rows without a usable position or a number of their own from {}"
_SPIKES = "left out lone points far off the way from {}"
_MISSING = "trips name {} that the feed lacks or gives fewer than two points"
_ASTRAY = "left out {} far from the trips' stops"


def read_shapes(
    feed: Feed, trips: Sequence[Trip], stops: Mapping[str, ListedStop]
) -> dict[str, Floats]:
    """These trips' usable shapes by id, as rows of longitude and latitude in driving order."""
    users = defaultdict(list)
    for trip in (trip for trip in trips if trip.shape):
        users[trip.shape].append(trip)
    if users and not feed.has("shapes"):
        message = "the trips name shapes, but the feed has no shapes.txt. They run without."
        feed.findings.info("gtfs.bad_shape", message)
        return {}
    if not users or (frame := _read_points(feed, list(users))) is None:
        return {}
    rows = frame.partition_by("shape", as_dict=True)
    shapes, faults = {}, defaultdict[str, dict[str, int | None]](dict)
    for number, (shape, own) in enumerate(users.items()):
        served = {stop for pattern in {trip.stops for trip in own} for stop in pattern}
        places = np.array([at for stop in served if (at := stops[stop].degrees)]).reshape(-1, 2)
        points, met = _cleaned(rows.get((number,), frame.clear()), places)
        if len(points):
            shapes[shape] = points
        for fault, row in met.items():
            faults[fault][shape] = row
    for fault, met in faults.items():
        feed.about("shapes").warning(
            "gtfs.bad_shape",
            f"{fault.format(counted(len(met), 'shape'))}: {some_of([*map(quoted, met)])}.",
            next(iter(met.values())),
            calls=sum(len(trip.stops) for shape in met for trip in users[shape]),
        )
    return shapes


def _read_points(feed: Feed, ids: Sequence[str]) -> pl.DataFrame | None:
    """None if the file is of no use. Each shape goes by its place among `ids`."""
    aside = replace(feed, findings=Findings(feed.findings.file))
    number = number_among("shape_id", ids)

    def blocks() -> Iterator[pl.DataFrame]:
        count = 0
        for block in aside.blocks("shapes", ("shape_id", *_NUMBERS)):
            own = block.with_columns(shape=number).drop_nulls("shape")
            yield own.select(ROW, "shape", *map(decimal, _NUMBERS))
            if (count := count + len(own)) > MOST_POINTS:
                message = f"the day's shapes have more than the limit of {MOST_POINTS:,} points."
                aside.findings.error("gtfs.too_large", message)
                return

    frame = pl.concat(blocks())
    errors = [finding for finding in aside.findings if finding.severity == "error"]
    for error in errors:
        message = f"{error.message} The trips run without shapes."
        feed.about("shapes").warning("gtfs.bad_shape", message, error.row)
    return None if errors else frame


def _cleaned(frame: pl.DataFrame, stops: Floats) -> tuple[Floats, dict[str, int | None]]:
    """A shape's good points, or none if it is of no use, and each fault with its first row."""
    faults: dict[str, int | None] = {}
    is_usable = is_on_earth(_LON, _LAT) & pl.col(_ORDER).is_not_null()
    frame = frame.filter(pl.struct(_NUMBERS).is_first_distinct())
    good = frame.filter(is_usable).filter(pl.col(_ORDER).is_first_distinct()).sort(_ORDER)
    if len(good) < len(frame):
        faults[_ROWS] = min(set(frame[ROW]) - set(good[ROW]))
    points, rows = good.select(_LON, _LAT).to_numpy(), good[ROW].to_numpy()
    moves = _moves(points)
    points, rows = points[moves], rows[moves]
    if len(points) > 2 and (is_spike := _spikes(points, stops)).any():
        faults[_SPIKES] = int(rows[is_spike][0])
        points = points[~is_spike]
        points = points[_moves(points)]
    if len(points) < 2:
        return points[:0], {_MISSING: next(iter(frame[ROW]), None)}
    if len(stops) and _gap_between(points, stops) > _NEAR_THE_STOPS:
        return points[:0], {_ASTRAY: int(rows[0])}
    return points, faults


def _moves(points: Floats) -> Bools:
    return np.asarray((np.diff(points, axis=0, prepend=np.nan) != 0).any(axis=1))


def _spikes(points: Floats, stops: Floats) -> Bools:
    """Points that the way darts to and back from. At a stop, that is a reversal and no fault."""
    steps = _metres(points[:-1], points[1:])
    length, width = np.minimum(steps[:-1], steps[1:]), _metres(points[:-2], points[2:])
    ends = steps[[0, -1]]
    first, last = ends > max(_SHORTEST_STRAY_END, steps[1:-1].sum())
    is_spike = np.array([False, *(length > np.maximum(_SHORTEST_SPIKE, _SHARPNESS * width)), False])
    # An end is far from its neighbour too if that is the spike.
    is_spike[[0, -1]] = first and not is_spike[1], last and not is_spike[-2]
    for index in np.flatnonzero(is_spike):
        is_spike[index] = not (_metres(stops, points[index]) < _AT_A_STOP).any()
    return is_spike


def _gap_between(points: Floats, stops: Floats) -> float:
    """The metres from the points' bounding box to the nearest stop."""
    return float(_metres(stops, stops.clip(points.min(axis=0), points.max(axis=0))).min())


def _metres(start: Floats, end: Floats) -> Floats:
    east, north = (end - start).T
    return np.asarray(METRES_A_DEGREE * np.hypot(east * np.cos(np.radians(start[:, 1])), north))
