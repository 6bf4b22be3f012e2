"""The drawing as it was understood: speed limits, stops, junctions, findings and one route."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from simcore.atlas.junctions import CONTROL_TYPES, NamedJunction
from simcore.atlas.streets import Streets
from simcore.atlas.survey import RouteShape, Survey
from simcore.charts.figure import GREY, Json
from simcore.charts.lineside import on_map
from simcore.charts.plan_view import (
    finding_rings,
    lines,
    markers,
    open_near_the_stops,
    open_on,
    plan_view,
    stop_markers,
)
from simcore.findings import Finding, counted

_SPEED_BOUNDS = (0, 16, 26, 36, 51, 1000)  # km/h
_SPEED_COLOURS = ("#c2372c", "#e07b28", "#e9b949", "#5aa9c9", "#2f6fb1")
_ROUTE_COLOUR = "#8a6fd1"
_FINDING_COLOURS = {"info": GREY, "warning": "#e9b949", "error": "#d3271b"}
_SYMBOLS = {
    "Y": "triangle-up",
    "T": "triangle-down",
    "quad-diamond": "square",
    "butterfly union": "hexagram",
    "half union": "pentagon",
    "diamond": "diamond",
    "slip": "x",
    "misc": "hexagon",
    "facing turnout": "triangle-right",
    "trailing turnout": "triangle-left",
}


def survey_map(
    survey: Survey,
    junctions: Sequence[NamedJunction],
    findings: Sequence[Finding],
    route: RouteShape | None = None,
    streets: Streets | None = None,
) -> Json:
    tips = [
        f"{stop.name}\nStop {stop.id}, {counted(stop.places, 'halting place')}"
        for stop in survey.stops
    ]
    stops = stop_markers([stop.point for stop in survey.stops], tips)
    drawn = [junction for junction in junctions if junction.type not in CONTROL_TYPES]
    layers = [lines(streets.lines, GREY, 1, name="Road")] if streets else []
    layers += _route(route) if route else []
    layers += [*_track(survey), *_junctions(drawn), stops, *on_map(survey.lineside)]
    plan = plan_view([*layers, *_findings(findings)], survey.named_stops)
    if streets and survey.track:  # a map's roads can reach far beyond it
        open_on(plan, [piece.line for piece in survey.track], 0.1)
    elif streets:
        open_on(plan, streets.core, 0.03)
    open_near_the_stops(plan, [piece.line for piece in survey.track])
    return plan


def _track(survey: Survey) -> Iterator[Json]:
    for (low, high), colour in zip(pairwise(_SPEED_BOUNDS), _SPEED_COLOURS, strict=True):
        if pieces := [piece for piece in survey.track if low <= piece.kmh < high]:
            slowest, fastest = (pick(piece.kmh for piece in pieces) for pick in (min, max))
            name = f"{slowest}–{fastest} km/h" if slowest < fastest else f"{fastest} km/h"
            tips = [f"{piece.kmh} km/h" for piece in pieces]
            yield lines((p.line for p in pieces), colour, 2, name=name, tips=tips, isTrack=True)


def _junctions(junctions: Sequence[NamedJunction]) -> Iterator[Json]:
    """Lone turnouts are many, and show once they are clicked in the legend."""
    for kind in sorted({junction.type for junction in junctions}, key=str.lower):
        own = [junction for junction in junctions if junction.type == kind]
        yield markers(
            [junction.point for junction in own],
            [junction.name for junction in own],
            "#159a72",
            9,
            symbol=_SYMBOLS.get(kind, "cross"),
            name=f"{own[0].title} ({len(own)})",
            hidden="turnout" in kind and len(own) > 10,
        )


def _findings(findings: Sequence[Finding]) -> Iterator[Json]:
    for severity, colour in _FINDING_COLOURS.items():
        own = [finding for finding in findings if finding.severity == severity]
        yield from finding_rings(own, colour, severity.title())


def _route(route: RouteShape) -> Iterator[Json]:
    x, y, distance = np.array(route.points).T
    shape = list(zip(x.tolist(), y.tolist(), strict=True))
    yield lines([shape], _ROUTE_COLOUR, 10, opacity=0.5, name=f"Route {route.name}")
    ends = [route.calls[0], route.calls[-1]]
    points = zip(*(np.interp(ends, distance, each).tolist() for each in (x, y)), strict=True)
    names = [f"From {route.stop_names[0]}", f"To {route.stop_names[-1]}"]
    yield markers(points, names, _ROUTE_COLOUR, 16, labels=names, group=f"Route {route.name}")
