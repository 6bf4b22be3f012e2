"""Whether a difference is for the better, and a map of where."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Literal, TypeAlias

from simcore.atlas.outline import Outline
from simcore.charts.figure import Json
from simcore.charts.labels import LABELS, ROUNDING, Label
from simcore.charts.lineside import on_map
from simcore.charts.plan_view import beside_the_track, markers, on_the_track
from simcore.inputs.drawing import Point
from simcore.kpis.estimates import Estimate

Verdict: TypeAlias = Literal["better", "worse", "higher", "lower", "no clear change"]

VERDICT_COLOURS: dict[Verdict, str] = {
    "no clear change": "#c3cad3",
    "better": "#2f7fc1",
    "worse": "#d9530d",
    "lower": "#2f7fc1",
    "higher": "#d9530d",
}
_OF_OTHER_VISITS = "#e9b949"


def is_clear(difference: Estimate) -> bool:
    """Whether the interval leaves out zero. With no interval, nothing is clear."""
    mean, half_width = difference
    return half_width is not None and abs(mean) > half_width + ROUNDING


def verdict(label: Label, difference: Estimate) -> Verdict:
    """Judges a difference, which counts only if it is clear and large enough to matter."""
    mean = difference[0]
    if not (is_clear(difference) and label.matters(mean)):
        return "no clear change"
    if label.is_neutral:
        return "higher" if mean > 0 else "lower"
    return "better" if (mean > 0) == label.more_is_better else "worse"


def verdicts_of(label: Label) -> tuple[Verdict, ...]:
    """The verdicts that this KPI can get, in the order in which a map draws them."""
    if label.is_neutral:
        return "no clear change", "lower", "higher"
    return "no clear change", "better", "worse"


def legend_name(name: Verdict) -> str:
    return "Small or unclear" if name == "no clear change" else name.capitalize()


def verdict_map(
    outline: Outline,
    label: Label,
    differences: Mapping[str, tuple[Estimate, Verdict]],
    more: Iterable[Json] = (),
) -> Json:
    """A stop's size shows how much it changes. `more` layers lie on top."""
    places = {key: (stop.name, stop.point) for key, stop in outline.stops.items()}
    layers = _marks(label, differences, places, "visits", lambda s: beside_the_track(outline, s))
    return on_the_track(outline, [*layers, *on_map(outline.lineside), *more])


def origin_map(
    outline: Outline,
    label: Label,
    differences: Mapping[str, tuple[Estimate, Verdict]],
    points: Mapping[str, Point],
    stranded: Mapping[str, Estimate],
    more: Iterable[Json] = (),
) -> Json:
    """The same for the stops where passengers start, by name. Those in `stranded` get a mark."""
    places = {name: (name, point) for name, point in points.items()}
    layers = list(_marks(label, differences, places, "passengers", lambda _: {}))
    if stranded:
        tips = [
            f"{stop}\n{_tip(label, differences[stop][0])}\n{_tip(LABELS['stranded'], by)}"
            for stop, by in stranded.items()
        ]
        most = max(mean for mean, _ in stranded.values())
        sizes = [round(3 + 11 * (mean / most) ** 0.5) for mean, _ in stranded.values()]
        look = {"symbol": "x", "name": f"More are stranded ({len(stranded)})"}
        layers.append(markers([points[stop] for stop in stranded], tips, "ink", sizes, **look))
    return on_the_track(outline, [*layers, *on_map(outline.lineside), *more])


def _tip(label: Label, difference: Estimate) -> str:
    return f"{label.title}: {' '.join(label.change(difference))}"


def _marks(
    label: Label,
    differences: Mapping[str, tuple[Estimate, Verdict]],
    places: Mapping[str, tuple[str, Point]],
    counted: str,
    placing: Callable[[Iterable[str]], Json],
) -> Iterator[Json]:
    largest = max([label.resolution, *(abs(mean) for (mean, _), _ in differences.values())])
    for name in dict.fromkeys([*verdicts_of(label), *(said for _, said in differences.values())]):
        own = {stop: each for stop, (each, said) in differences.items() if said == name}
        # A gain that missed visits may explain should not have the colour of a real one.
        colour = VERDICT_COLOURS[name] if name in verdicts_of(label) else _OF_OTHER_VISITS
        title = legend_name(name) + ("" if name in verdicts_of(label) else f", of other {counted}")
        hover = [f"{places[stop][0]}\n{_tip(label, each)}" for stop, each in own.items()]
        sizes = [round(6 + 12 * (abs(mean) / largest) ** 0.5) for mean, _ in own.values()]
        points = [places[stop][1] for stop in own]
        look = {"name": f"{title} ({len(own)})", "opacity": 0.9} | placing(own)
        yield markers(points, hover, colour, sizes, **look)
