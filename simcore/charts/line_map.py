"""A scenario before it is run: its lines in their colours, on its track and roads."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from simcore.atlas.outline import Outline
from simcore.atlas.shapes import Line
from simcore.atlas.streets import Streets
from simcore.charts.figure import GREY, NO_LINE_COLOUR, Json, line_colour
from simcore.charts.lineside import on_map
from simcore.charts.plan_view import (
    lines,
    name_on_paper,
    on_the_track,
    open_on,
    plan_view,
    stop_markers,
)
from simcore.inputs.timetable.trips import Trip
from simcore.names import natural_order

_MOST_NAMED = 16
_MANY_STOPS = 300  # beyond which their marks shrink, so as not to hide the lines


def line_map(outline: Outline, trips: Sequence[Trip], streets: Streets | None) -> Json:
    """The busiest termini are named."""
    roads = [lines(streets.lines, GREY, 0.7, name="Road")] if streets else []
    if streets and not trips:
        plan = plan_view(roads)
        open_on(plan, streets.core, 0.03)
        return plan
    stops, size = outline.stops.values(), 5 if len(outline.stops) < _MANY_STOPS else 2.5
    dots = stop_markers([s.point for s in stops], [s.name for s in stops], size)
    plan = on_the_track(outline, [*roads, *_lines(outline, trips), dots, *on_map(outline.lineside)])
    ends = Counter(stop for trip in trips for stop in (trip.stops[0], trip.stops[-1]))
    termini = [(outline.stops[stop].point, outline.name(stop)) for stop, _ in ends.most_common()]
    name_on_paper(plan, termini, _MOST_NAMED)
    return plan


def _lines(outline: Outline, trips: Sequence[Trip]) -> list[Json]:
    """A layer for each line that has track to itself, and one for the track that lines share."""
    routes = dict.fromkeys((trip.line, trip.stops) for trip in trips)
    calling: dict[str, set[str]] = defaultdict(set)  # by name, since platforms lie side by side
    for line, stops in routes:
        for stop in outline.stops.keys() & stops:
            calling[outline.name(stop)].add(line)
    names = sorted({trip.line for trip in trips}, key=natural_order)
    own: dict[str, list[Line]] = {name: [] for name in names}
    shared: list[Line] = []
    for end in outline.stops.values():
        for before, way in end.approaches.items():
            users = min(calling[end.name], calling[outline.name(before)], key=len)
            (own[min(users)] if len(users) == 1 else shared).append(way)
    layers = [
        lines(ways, line_colour(line, names), 3, name=f"Line {line}")
        for line, ways in own.items()
        if ways
    ]
    return [lines(shared, NO_LINE_COLOUR, 3.5, name="Several lines"), *layers] if shared else layers
