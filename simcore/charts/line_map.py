"""A scenario before it is run: its lines in their colours, on its track and roads."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from simcore.atlas.outline import Outline
from simcore.atlas.shapes import Line
from simcore.atlas.streets import Streets
from simcore.charts.figure import GREY, NO_LINE_COLOUR, Json, line_colour, text
from simcore.charts.lineside import on_map
from simcore.charts.plan_view import (
    STOP_MARKER,
    lines,
    markers,
    on_the_stops,
    open_on,
    plan_view,
    spaced_labels,
    strokes,
)
from simcore.inputs.timetable.trips import Trip
from simcore.names import natural_order

_MOST_NAMED = 16
_MANY_STOPS = 300  # beyond which their marks shrink, so as not to hide the lines


def line_map(outline: Outline, trips: Sequence[Trip], streets: Streets | None) -> Json:
    """The busiest termini are named."""
    roads = [strokes(streets.lines, GREY, 0.7, "Road")] if streets else []
    track = lines(outline.track, GREY, 1, opacity=0.5, showlegend=False)
    marker = STOP_MARKER | {"size": 5 if len(outline.stops) < _MANY_STOPS else 2.5}
    stops = outline.stops.values()
    dots = markers([s.point for s in stops], [text(s.name) for s in stops], marker, name="Stop")
    traces = [track, *_lines(outline, trips), dots, *on_map(outline.lineside)] if trips else []
    drawn = on_the_stops(plan_view(traces, shapes=roads), outline.points)
    if streets and not trips:
        open_on(drawn, streets.core, 0.03)
    ends = Counter(stop for trip in trips for stop in (trip.stops[0], trip.stops[-1]))
    termini = [(outline.stops[stop].point, outline.name(stop)) for stop, _ in ends.most_common()]
    points = [stop.point for stop in stops]
    drawn["layout"]["meta"]["namesOnPaper"] = spaced_labels(termini, points, _MOST_NAMED)
    return drawn


def _lines(outline: Outline, trips: Sequence[Trip]) -> list[Json]:
    """A trace for each line that has track to itself, and one for the track that lines share."""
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
    traces = [
        lines(ways, line_colour(line, names), 3, name=f"Line {text(line)}")
        for line, ways in own.items()
        if ways
    ]
    return [lines(shared, NO_LINE_COLOUR, 3.5, name="Several lines"), *traces] if shared else traces
