"""The network, with the track before each stop coloured by that stop's KPI."""

from collections.abc import Callable, Iterable, Mapping

from simcore.atlas.outline import Outline
from simcore.charts.classes import classes_of
from simcore.charts.figure import Json
from simcore.charts.labels import Label
from simcore.charts.lineside import on_map
from simcore.charts.plan_view import (
    aside,
    beside_the_track,
    finding_rings,
    lines,
    markers,
    name_on_paper,
    on_the_track,
)
from simcore.findings import Finding
from simcore.inputs.drawing import Point
from simcore.kpis.estimates import Estimate

_FAULT_COLOUR = "#d3271b"
_MOST_NAMED = 8


def network_map(
    outline: Outline,
    label: Label,
    estimates: Mapping[str, Estimate],
    link: Callable[[str], str] | None = None,
    faults: Iterable[Finding] = (),
) -> Json:
    """Each direction has its own side of the track. `faults` are what makes the result unsound."""
    ways, marks, side = [], [], aside(outline.driving_side)
    for low, high, name, colour in classes_of(label, [mean for mean, _ in estimates.values()]):
        stops = {s: outline.stops[s] for s, (mean, _) in estimates.items() if low <= mean < high}
        figures = {stop: f"{label.title}: {label.estimate(estimates[stop])}" for stop in stops}
        approaches = {
            (before, key): line
            for key, stop in stops.items()
            for before, line in stop.approaches.items()
            if before in estimates or len(stop.approaches) == 1
        }
        tips = [f"{outline.name(a)} → {outline.name(b)}\n{figures[b]}" for a, b in approaches]
        ways.append(lines(approaches.values(), colour, 3, name=name, aside=side, tips=tips))
        tips = [f"{stop.name}\n{figures[key]}" for key, stop in stops.items()]
        points = [stop.point for stop in stops.values()]
        marks.append(
            markers(points, tips, colour, 6, group=name, **beside_the_track(outline, stops))
        )
        if link:
            ways[-1]["links"] = [link(stop) for _, stop in approaches]
            marks[-1]["links"] = [link(stop) for stop in stops]
    rings = finding_rings(faults, _FAULT_COLOUR, "Where it fails")
    plan = on_the_track(outline, [*ways, *marks, *on_map(outline.lineside), *rings])
    name_on_paper(plan, _worst(outline, label, estimates), _MOST_NAMED)
    return plan


def _worst(
    outline: Outline, label: Label, estimates: Mapping[str, Estimate]
) -> list[tuple[Point, str]]:
    """Labels for the worst stops. One that is as good as the best gets none."""
    worst_first = sorted(estimates, key=lambda s: estimates[s][0], reverse=not label.more_is_better)
    return [
        (outline.stops[stop].point, f"{outline.name(stop)} {label.value(estimates[stop][0])}")
        for stop in worst_first[: _MOST_NAMED * 5]
        if estimates[stop][0] != estimates[worst_first[-1]][0]
    ]
