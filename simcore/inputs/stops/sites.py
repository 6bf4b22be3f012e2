"""Where a timetable's stops lie, if the drawing does not have them under the same id."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from simcore.findings import Findings, counted, quoted
from simcore.inputs.coordinates import to_metres
from simcore.inputs.drawing import Drawing, Mark, Point
from simcore.inputs.stops.misplaced import misplaced_stops
from simcore.inputs.stops.names import NameIndex, is_part_of
from simcore.inputs.tables.stop_map import StopMap
from simcore.inputs.timetable.trips import ListedStop, Timetable

_SAME_NAME_REACH = 400.0  # m from a feed's position to a drawn stop that has its name or id
_USUAL_REACH = 150.0  # m; if that one is further off, the stop may have been renamed
_ANY_NAME_REACH = 25.0  # m to one that has neither


@dataclass(frozen=True)
class Site:
    """The drawn stops that may be meant, and the position that a feed gives. Routes choose."""

    name: str
    marks: tuple[Mark, ...]
    point: Point | None = None
    station: str = ""

    @property
    def aliases(self) -> list[str]:
        """Other ids that a table's rows may call it by, the most exact first."""
        return [*(mark.id for mark in self.marks), *filter(None, [self.station])]


def find_sites(
    timetable: Timetable, stop_map: StopMap, drawing: Drawing, findings: Findings
) -> dict[str, Site]:
    """The sites by the timetable's ids, or by the name that stop_map.csv gives in place of one."""
    stops = sorted({stop for stops in {trip.stops for trip in timetable.trips} for stop in stops})
    mapped = [stop_map.drawn_as[stop] for stop in stops if stop in stop_map.drawn_as]
    stops = [stop for stop in stops if stop not in stop_map.drawn_as]
    finder = _Finder(drawing, stop_map)
    if timetable.stops:
        listed = {stop: timetable.stops[stop] for stop in stops}
        points = dict(_positions(listed, drawing.crs))
        sites = {s: finder.for_feed(s, each, points.get(s)) for s, each in listed.items()}
        sites |= _moved_by_name(timetable, sites, finder, findings.about(timetable.file))
    else:
        sites = {stop: finder.for_table(stop) for stop in stops if stop not in finder.by_id}
    sites = {stop: site for stop, site in sites.items() if site.marks or site.point}
    _report_names(sites, findings.about(timetable.file))
    named = {name: finder.for_table(name) for name in mapped if name not in finder.by_id}
    return {name: site for name, site in named.items() if site.marks} | sites


class _Finder:
    def __init__(self, drawing: Drawing, stop_map: StopMap) -> None:
        self.by_id: dict[str, list[Mark]] = defaultdict(list)
        for mark in drawing.stops:
            self.by_id[mark.id].append(mark)
        self._marks, self._stop_map = drawing.stops, stop_map
        self._points = np.array([mark.point for mark in drawing.stops]).reshape(-1, 2)
        self.names = NameIndex(drawing.stops)

    def for_table(self, stop: str) -> Site:
        marks = self.names.named(stop)
        return Site(marks[0].name if len({m.name for m in marks}) == 1 else stop, tuple(marks))

    def for_feed(self, stop_id: str, stop: ListedStop, point: Point | None) -> Site:
        if drawn := self._stop_map.drawn_as.get(stop.station):
            marks = self.by_id.get(drawn) or self.names.named(drawn)
            return Site(stop.name, tuple(marks), None, stop.station)
        numbered = (self.by_id.get(each, []) for each in (stop_id, stop.code, stop.station) if each)
        with_id = next(filter(None, numbered), [])
        if point is None:
            # Two offices may well use one number for different stops, so a name outranks it.
            agreed = [mark for mark in with_id if mark in self.names.alike(stop.name)]
            marks = agreed or self.names.named(stop.name) or with_id
        else:
            apart = np.hypot(*(self._points - point).T)
            around = [self._marks[index] for index in np.flatnonzero(apart <= _SAME_NAME_REACH)]
            # Further off, "Avenue B" is another stop than "Avenue C", and not another platform.
            near = [mark for mark in around if math.dist(mark.point, point) <= _USUAL_REACH]
            marks = [m for m in near if m in with_id or m in self.names.alike(stop.name)]
            same = with_id + self.names.named(stop.name)
            marks += [mark for mark in around if mark in same and mark not in marks]
            marks = marks or [mark for mark in around if is_part_of(mark.name, stop.name)]
            if all(math.dist(mark.point, point) > _USUAL_REACH for mark in marks):
                marks += [self._marks[index] for index in np.flatnonzero(apart <= _ANY_NAME_REACH)]
            marks = [mark for mark in marks if not mark.is_guess]  # a position is surer
            marks.sort(key=lambda mark: math.dist(mark.point, point))
        return Site(stop.name, tuple(marks), point, stop.station)


def _moved_by_name(
    timetable: Timetable, sites: dict[str, Site], finder: _Finder, findings: Findings
) -> dict[str, Site]:
    def namesakes(stop: str) -> list[Mark]:
        marks = finder.names.named(sites[stop].name)
        return [] if sites[stop].marks else [mark for mark in marks if not mark.is_guess]

    points = {stop: site.point for stop, site in sites.items() if site.point}
    moved = {}
    for stop, marks in misplaced_stops(timetable.trips, points, namesakes):
        moved[stop] = replace(sites[stop], marks=tuple(marks), point=None)
        findings.warning(
            "timetable.stop_moved",
            f"the feed puts stop {quoted(stop)} ({sites[stop].name}) "
            f"{math.dist(points[stop], marks[0].point) / 1000:,.1f} km from here, out of its "
            "trips' way. Trams halt here, where the map has that name. If not, map it in "
            "stop_map.csv.",
            at=marks[0].point,
            calls=sum(trip.stops.count(stop) for trip in timetable.trips),
        )
    return moved


def _positions(stops: dict[str, ListedStop], crs: str | None) -> Iterator[tuple[str, Point]]:
    known = {stop_id: stop.degrees for stop_id, stop in stops.items() if stop.degrees}
    if crs and known:
        points = to_metres(np.array(list(known.values())), crs).round(3)
        for stop_id, (x, y) in zip(known, points.tolist(), strict=True):
            if math.isfinite(x + y):
                yield stop_id, (x, y)


def _report_names(sites: dict[str, Site], findings: Findings) -> None:
    by_name = [s for s, site in sites.items() if not site.point and site.marks[0].id != s]
    if by_name:
        mark = sites[by_name[0]].marks[0]
        findings.info(
            "timetable.stops_by_name",
            f"matched {counted(len(by_name), 'stop')} to the drawing by name or code, such as "
            f"{quoted(by_name[0])} to {quoted(mark.id)} ({mark.name}). To correct one, map it in "
            "stop_map.csv.",
        )
