"""Works out how the tram service of a variant differs from its base's."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from simcore.atlas.titles import stop_titles
from simcore.edits.edit import Edit
from simcore.edits.wording import Wording
from simcore.kpis.like_for_like import LikeForLike, Timed
from simcore.kpis.schedule import Schedule
from simcore.kpis.trip_pairs import Spans, stops_by_trip
from simcore.names import natural_order
from simcore.results.headline import KpiLookup
from simcore.results.service_changes import (
    OWN_LINE_KPIS,
    OWN_STOP_KPIS,
    ChangedWay,
    Only,
    OwnLine,
    OwnStop,
    ServiceChanges,
    Totals,
    Way,
)


@dataclass(frozen=True)
class Side:
    """One side, as a scenario or a stored run gives it."""

    schedule: Schedule
    kpis: KpiLookup
    stop_name: Callable[[str], str]
    track_km: float
    most_at_once: int
    edits: Sequence[Edit]
    files: Mapping[str, object]  # the content or its digest, of all but the edits
    stop_points: Mapping[str, Sequence[float]]
    prices: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def titles(self) -> dict[str, str]:
        return stop_titles(stops_by_trip(self.schedule), self.stop_name)


def compare_services(base: Side, variant: Side, alike: LikeForLike) -> ServiceChanges:
    sides: list[tuple[Only, Side, Side]] = [("new", variant, base), ("removed", base, variant)]
    lines = [each for side in sides for each in _own_lines(*side)]
    stops = [each for side in sides for each in _own_stops(*side)]
    own_lines, own_stops = {each.line for each in lines}, {each.stop for each in stops}
    other_stops = {line for line, _ in alike.dropped | alike.added} - own_lines
    other_lines = {stop for _, stop in alike.dropped | alike.added} - own_stops
    taken_off, brought_to = (
        _by_line(each for each in calls if each[0] in other_stops and each[1] in other_lines)
        for calls in (alike.dropped, alike.added)
    )
    longer = [
        float(seconds)
        for each in alike.pairs
        for seconds in (each.variant.planned - each.base.planned)[each.is_changed]
    ]
    other_ways = {each.line for each in alike.pairs if each.has_other_way}
    return ServiceChanges(
        list(_edits_in_words(base, variant)),
        _totals(base),
        _totals(variant),
        lines,
        stops,
        [_changed_way(way, base, variant, alike) for way in alike.ways],
        len(longer),
        round(sum(longer) / (len(longer) or 1), 1),
        taken_off,
        brought_to,
        sorted(other_stops, key=natural_order),
        sorted(other_ways, key=natural_order),
        sorted(other_lines, key=natural_order),
        alike.by_line(),
        alike.by_stop(),
        {stop: base.stop_name(stop) for stop in sorted(other_lines)},
        base.prices != variant.prices,
    )


def _totals(side: Side) -> Totals:
    day = side.schedule
    counts = len(day.line_names), len(day.stop_names), len(day.trip_names), len(day.stops)
    trip_km = round(float(day.metres[day.last_visits].sum()) / 1000, 3)
    return Totals(*counts, trip_km, round(side.track_km, 3), side.most_at_once)


def _way(spans: Spans, side: Side) -> Way:
    start, end = map(side.stop_name, spans.ends)
    metres, planned = (round(float(each.mean()), 1) for each in (spans.metres, spans.planned))
    return Way(start, end, metres, planned)


def _edits_in_words(base: Side, variant: Side) -> Iterator[str]:
    names = {stop: side.stop_name(stop) for side in (base, variant) for stop in side.titles}
    points = {s: p for side in (base, variant) for s, p in side.stop_points.items() if s in names}
    wording = Wording(variant.titles | base.titles, names, points)
    done, undone = [], list(base.edits)
    for edit in variant.edits:
        if edit in undone:
            undone.remove(edit)
        else:
            done.append(edit)
    yield from wording.in_short(done)
    yield from (f"Taken back: {text}" for text in wording.in_short(undone))
    files = {*base.files, *variant.files}
    if other := sorted(name for name in files if base.files.get(name) != variant.files.get(name)):
        yield f"The {'file' if len(other) == 1 else 'files'} {', '.join(other)}"


def _own_lines(change: Only, own: Side, other: Side) -> Iterator[OwnLine]:
    day = own.schedule
    for number, line in enumerate(day.line_names):
        if line not in other.schedule.line_names:
            kpis = {kpi: each for kpi in OWN_LINE_KPIS if (each := own.kpis.get(kpi, line))}
            its = day.lines[day.first_visits] == number
            way = _way(Spans(day, day.first_visits[its], day.last_visits[its]), own)
            simulated = own.kpis.get("running_time", line)
            yield OwnLine(line, change, int(its.sum()), way.metres, way.planned, simulated, kpis)


def _own_stops(change: Only, own: Side, other: Side) -> Iterator[OwnStop]:
    day = own.schedule
    for stop, title in own.titles.items():
        if stop not in other.titles:
            calls = day.lines[day.stops == day.stop_names.index(stop)]
            lines = [day.line_names[line] for line in np.unique(calls).tolist()]
            kpis = {kpi: each for kpi in OWN_STOP_KPIS if (each := own.kpis.get(kpi, stop=stop))}
            yield OwnStop(stop, own.stop_name(stop), title, change, lines, len(calls), kpis)


def _by_line(calls: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for line, stop in sorted(calls, key=lambda call: (natural_order(call[0]), call[1])):
        found.setdefault(line, []).append(stop)
    return found


def _changed_way(way: Timed, base: Side, variant: Side, alike: LikeForLike) -> ChangedWay:
    ways = _way(way.base, base), _way(way.variant, variant)
    return ChangedWay(way.line, len(way.base.firsts), way.is_alike, *ways, alike.of(way))
