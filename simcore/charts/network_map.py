"""The network, with the track before each stop coloured by that stop's KPI."""

from collections.abc import Callable, Iterable, Mapping

from simcore.atlas.outline import Outline
from simcore.charts.classes import classes_of
from simcore.charts.figure import GREY, Json, text
from simcore.charts.labels import Label
from simcore.charts.lineside import on_map
from simcore.charts.plan_view import (
    OUTLINED,
    finding_rings,
    lines,
    markers,
    on_the_stops,
    plan_view,
    spaced_labels,
)
from simcore.findings import Finding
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
    """The worst class is drawn last, so it shows where both directions share a street.

    `faults` are what makes the result unsound.
    """
    traces = [lines(outline.track, GREY, 1, opacity=0.5, showlegend=False)]
    for low, high, name, colour in classes_of(label, [mean for mean, _ in estimates.values()]):
        stops = {s: outline.stops[s] for s, (mean, _) in estimates.items() if low <= mean < high}
        approaches = (
            line
            for stop in stops.values()
            for before, line in stop.approaches.items()
            if before in estimates or len(stop.approaches) == 1
        )
        hover = [
            f"<b>{text(stop.name)}</b><br>{label.title}: {label.estimate(estimates[key])}"
            for key, stop in stops.items()
        ]
        marker = {"color": colour, "size": 7, "line": OUTLINED}
        points = [stop.point for stop in stops.values()]
        links = {"customdata": [link(stop) for stop in stops]} if link else {}
        traces += [
            lines(approaches, colour, 3, name=name, legendgroup=name),
            markers(points, hover, marker, showlegend=False, legendgroup=name, **links),
        ]
    rings = finding_rings(faults, _FAULT_COLOUR, "Where it fails")
    drawn = on_the_stops(plan_view([*traces, *on_map(outline.lineside), *rings]), outline.points)
    drawn["layout"]["meta"]["namesOnPaper"] = _worst_named(outline, label, estimates)
    return drawn


def _worst_named(outline: Outline, label: Label, estimates: Mapping[str, Estimate]) -> list[Json]:
    """Labels for the worst stops. One that is as good as the best gets none."""
    worst_first = sorted(estimates, key=lambda s: estimates[s][0], reverse=not label.more_is_better)
    labels = [
        (outline.stops[stop].point, f"{outline.name(stop)} {label.value(estimates[stop][0])}")
        for stop in worst_first[: _MOST_NAMED * 5]
        if estimates[stop][0] != estimates[worst_first[-1]][0]
    ]
    return spaced_labels(labels, [stop.point for stop in outline.stops.values()], _MOST_NAMED)
