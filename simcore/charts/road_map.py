"""The roads, coloured by a figure or by its change, with the track on top."""

import heapq
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from simcore.atlas.outline import Outline
from simcore.atlas.streets import Streets
from simcore.charts.classes import classes_of
from simcore.charts.figure import GREY, Json
from simcore.charts.labels import Label
from simcore.charts.plan_view import aside, finding_rings, lines, open_on, plan_view
from simcore.charts.verdicts import VERDICT_COLOURS, legend_name, verdict, verdicts_of
from simcore.findings import Finding
from simcore.kpis.estimates import Estimate

_MOST_HOVERED = 4_000  # sections; the words for all of a city's would double its report
_TRACK, _GRIDLOCK = "#159a72", "#b04fe0"


def road_map(
    streets: Streets,
    outline: Outline,
    label: Label,
    estimates: Mapping[str, Estimate],
    blocked: Collection[str],
    gridlocks: Sequence[Finding],
) -> Json:
    """The worst class is drawn last and widest, so it shows among many streets."""
    # Chance can take a delay just below zero, which deserves no class of its own.
    means = {section: max(mean, 0.0) for section, (mean, _) in estimates.items()}
    idle = [each for each in streets.ids if each not in means and each not in blocked]
    layers = [("No traffic", GREY, 0.7, idle)]
    classes = classes_of(label, [*means.values()]) if means else []
    for rank, (low, high, name, colour) in enumerate(classes):
        own = [section for section, mean in means.items() if low <= mean < high]
        layers.append((name, colour, _width(streets) * (0.7 + 0.15 * rank), own))
    layers.append(("Blocked", _GRIDLOCK, _width(streets) * 1.5, [*blocked]))
    hover = _hover(streets, label, estimates, label.estimate)
    return _map(streets, outline, layers, hover, finding_rings(gridlocks, _GRIDLOCK, "Gridlock"))


def road_verdict_map(
    streets: Streets, outline: Outline, label: Label, differences: Mapping[str, Estimate]
) -> Json:
    found = {section: verdict(label, each) for section, each in differences.items()}
    layers = [("No traffic", GREY, 0.7, [each for each in streets.ids if each not in found])]
    for name in verdicts_of(label):
        own = [section for section, each in found.items() if each == name]
        width = _width(streets) / (2 if name == "no clear change" else 1)
        layers.append((f"{legend_name(name)} ({len(own):,})", VERDICT_COLOURS[name], width, own))
    hover = _hover(streets, label, differences, lambda each: " ".join(label.change(each)))
    return _map(streets, outline, layers, hover)


def _map(
    streets: Streets,
    outline: Outline,
    classes: Sequence[tuple[str, str, float, list[str]]],
    tips: Mapping[str, str],
    rings: Iterable[Json] = (),
) -> Json:
    layers = [
        lines(map(streets.line, own), colour, width, name=name, aside=aside(streets.driving_side))
        | {"tips": [tips.get(section, "") for section in own]}
        for name, colour, width, own in classes
        if own
    ]
    if outline.track:
        layers.append(lines(outline.track, _TRACK, 1.2, name="Tram track", isTrack=True))
    plan = plan_view([*layers, *rings], outline.named_stops)
    open_on(plan, [*streets.core, *outline.track], 0.03)
    return plan


def _width(streets: Streets) -> float:
    count = len(streets.ids)
    return 4 if count < 500 else 2.5 if count < 20_000 else 1.5


def _hover(
    streets: Streets,
    label: Label,
    estimates: Mapping[str, Estimate],
    shown: Callable[[Estimate], str],
) -> dict[str, str]:
    sections = heapq.nlargest(_MOST_HOVERED, estimates, key=lambda each: abs(estimates[each][0]))
    return {s: f"{streets.title(s)}\n{label.title}: {shown(estimates[s])}" for s in sections}
