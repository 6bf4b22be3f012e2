"""Which routes of a feed come near the track."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from simcore.findings import counted
from simcore.inputs.coordinates import to_degrees
from simcore.inputs.drawing import Drawing
from simcore.inputs.gtfs.feed import Feed, some_of
from simcore.inputs.gtfs.lines import Line, named

METRES_A_DEGREE = 111_195.0  # of latitude
_MARGIN = 500.0  # m; well over the farthest that a stop may lie from its track


class Area(NamedTuple):
    """Bounds in degrees, in the order that Shapely gives them."""

    west: float
    south: float
    east: float
    north: float

    @staticmethod
    def of(drawing: Drawing) -> "Area | None":
        """The bounds of the drawing's track, or None if it has no coordinate system."""
        if not (drawing.crs and drawing.strokes):
            return None
        points = np.array([point[:2] for each in drawing.strokes for point in each.points])
        degrees = to_degrees(points, drawing.crs)
        if not np.isfinite(degrees).all():
            return None
        return Area(*degrees.min(axis=0).tolist(), *degrees.max(axis=0).tolist())

    def widened(self, metres: float) -> "Area":
        tall = metres / METRES_A_DEGREE
        wide = tall / math.cos(math.radians((self.south + self.north) / 2))
        return Area(self.west - wide, self.south - tall, self.east + wide, self.north + tall)

    def holds(self, longitude: str, latitude: str) -> pl.Expr:
        x, y = pl.col(longitude), pl.col(latitude)
        return x.is_between(self.west, self.east) & y.is_between(self.south, self.north)


def lines_near(
    area: Area,
    chosen: Mapping[str, Line],
    all_lines: Mapping[str, Line],
    served: pl.DataFrame,
    wanted: Collection[str],
    feed: Feed,
) -> dict[str, Line]:
    """By route, the `chosen` lines that come near the track, and the `wanted` ones.

    They are named anew, so that another city's line 1 leaves this city's its name. If none is
    near, the trams stay, and the track then says how far off they are.
    """
    if not (routes := _routes_near(area, chosen, served)):
        return {route: line for route, line in chosen.items() if line.is_certain} or dict(chosen)
    rivals = {r: line for r, line in all_lines.items() if r in routes or r not in chosen}
    names = named(rivals, wanted)
    near = {r: replace(line, name=names[r].name) for r, line in chosen.items() if r in routes}
    missed = set(wanted) - {line.name for line in near.values()}
    near |= {r: line for r, line in chosen.items() if r not in routes and line.name in missed}
    far = set(served["route_id"].unique()) - set(near)
    _report_far([line for route, line in chosen.items() if route in far], feed)
    return near


def _routes_near(area: Area, lines: Mapping[str, Line], served: pl.DataFrame) -> set[str]:
    """`served` has a row for each stop of each route. A route that has no position is kept.

    A tram needs one stop in the area. A train needs two, since it runs only if it fits the track.
    """
    is_inside = area.widened(_MARGIN).holds("lon", "lat")
    counts = served.group_by("route_id").agg(
        inside=pl.col("name").filter(is_inside).n_unique(), placed=pl.col("lon").count()
    )
    near = {
        route
        for route, inside, placed in counts.iter_rows()
        if inside >= (1 if lines[route].is_certain else 2) or not placed
    }
    # A line's short working beyond the map may have a route id of its own.
    stops = served.select("route_id", "stop_id").rows()
    reached = {(lines[route].key, stop) for route, stop in stops if route in near}
    return near | {route for route, stop in stops if (lines[route].key, stop) in reached}


def _report_far(far: Collection[Line], feed: Feed) -> None:
    lines = sorted({line.key: line for line in far}.values(), key=lambda line: not line.is_certain)
    if lines:
        named = some_of([line.with_agency for line in lines], 8)
        feed.about("routes").info(
            "gtfs.far_lines",
            f"left out {counted(len(lines), 'line')} outside the area of the track: {named}.",
        )
