"""The stops, junctions and single tracks of a day, each with the trams of its peak hour."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.atlas.junctions import name_junctions
from simcore.atlas.shapes import as_point
from simcore.capacity.courses import CourseRows, course_rows
from simcore.clock import HOUR
from simcore.groups import connected_groups
from simcore.inputs.drawing import Point
from simcore.model.records import as_array
from simcore.scenario.scenario import Scenario

Kind = Literal["stop", "junction", "single_track", "terminus"]


class Key(NamedTuple):
    """A stop's name is its id in the timetable."""

    kind: Kind
    name: str


@dataclass(frozen=True, eq=False)
class Crossing:
    """How one course passes a place. A tram takes it up while its front is from `start` to `end`.

    Crossings that share a `resource` cannot be there side by side.
    """

    course: CourseRows
    start: float
    end: float
    resources: frozenset[int]  # a stop's link, or sides of conflicts
    call: int  # of the course: the stop itself, or the next one

    @property
    def link_at_call(self) -> tuple[int, ...]:
        """The link, in its direction, on which it makes that call. Empty if none leads there."""
        steps, position = self.course.steps, self.course.calls["position"][self.call]
        return tuple(steps["resource"][steps["start"] < position][-1:].tolist())


class Pass(NamedTuple):
    movement: int
    crossing: Crossing
    time: float  # as planned


@dataclass(frozen=True)
class Place:
    key: Key
    title: str
    point: Point
    peak_hour: int
    passes: list[Pass]  # in that hour, in order


class Places:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, model = scenario, scenario.model
        self._movements, self._visits = as_array(model.movements), as_array(model.visits)
        self.users: dict[int, list[int]] = defaultdict(list)
        for number, course in enumerate(self._movements["course"].tolist()):
            self.users[course].append(number)
        self._courses = [course_rows(model, course) for course in self.users]
        self._points: dict[Key, Point] = {}
        self._first_side = len(scenario.network.track.successors)

    def __iter__(self) -> Iterator[Place]:
        return map(self.__getitem__, self.crossings)

    def __getitem__(self, key: Key) -> Place:
        crossings = self.crossings[key]
        times = [self._times(crossing) for crossing in crossings]
        hours = Counter((np.concatenate(times) // HOUR).astype(int).tolist())
        peak = min(hours, key=lambda hour: (-hours[hour], hour))
        passes = [
            Pass(self.users[crossing.course.number][user], crossing, float(own[user]))
            for crossing, own in zip(crossings, times, strict=True)
            for user in np.flatnonzero(own // HOUR == peak).tolist()
        ]
        passes.sort(key=lambda each: (each.time, each.movement))
        return Place(key, self.title(key), as_point(self._points[key]), peak, passes)

    def __contains__(self, key: Key) -> bool:
        return key in self.crossings

    def title(self, key: Key) -> str:
        """A place's title. A stop's adds where trams go next, as both directions share a name."""
        if key.kind != "stop":
            return key.name
        name, onward = self._scenario.stop_name(key.name), Counter[str]()
        for crossing in self.crossings[key]:
            stops = self._scenario.course_paths[crossing.course.number].stops[crossing.call + 1 :]
            for stop in stops[:1]:
                onward[self._scenario.stop_name(stop)] += len(self.users[crossing.course.number])
        towards = [each for each, _ in onward.most_common(1) if each != name]
        links = {link for each in self.crossings[key] for link in each.link_at_call}
        is_one_way = len({each.resources for each in self.crossings[key]}) == 1 and len(links) <= 1
        return f"{name} towards {towards[0]}" if towards and is_one_way else name

    @cached_property
    def of_conflict(self) -> list[Key]:
        """The place of each conflict. All that is granted with a single track belongs to it."""
        day = self._scenario.day
        junctions, of_cause = name_junctions(day)
        named: Ints = of_cause[len(of_cause) - len(day.conflicts) :]
        singles = [
            [each for each in self._conflicts(course, row) if day.conflicts[each].is_two_way]
            for course in self._courses
            for row in np.flatnonzero(course.passages["is_single_track"]).tolist()
        ]
        ties = [(own[0], other) for own in singles for other in own]
        groups = connected_groups(len(day.conflicts), ties) if ties else named
        members = defaultdict(list)
        for conflict in sorted({conflict for _, conflict in ties}):
            members[int(groups[conflict])].append(conflict)
        middles = {each: own[len(own) // 2] for own in members.values() for each in own}
        keys, taken = dict[int, Key](), Counter[str]()
        for conflict in range(len(day.conflicts)):
            if (number := int(named[middles.get(conflict, conflict)])) not in keys:
                name = junctions[number].name
                taken[name] += 1
                name += f" ({taken[name]})" * (taken[name] > 1)
                keys[number] = Key("single_track" if conflict in middles else "junction", name)
                self._points[keys[number]] = junctions[number].point
        return [keys[int(named[middles.get(each, each)])] for each in range(len(day.conflicts))]

    @cached_property
    def crossings(self) -> dict[Key, list[Crossing]]:
        crossings = defaultdict(list)
        for course in self._courses:
            for key, crossing in (*self._at_stops(course), *self._at_conflicts(course)):
                crossings[key].append(crossing)
        return dict(crossings)

    def _at_stops(self, course: CourseRows) -> Iterator[tuple[Key, Crossing]]:
        path = self._scenario.course_paths[course.number]
        for call, stop in enumerate(path.stops):
            position, places = course.calls[["position", "places"]][call].item()
            start = position - (places - 1) * self._scenario.model.place_length - course.length
            spot, key = path.itinerary.match.berths[call].spot, Key("stop", stop)
            if key not in self._points:
                self._points[key] = self._scenario.network.track.point(spot)
            track = frozenset([spot.link // 2])
            yield key, Crossing(course, start, position + course.length, track, call)

    def _at_conflicts(self, course: CourseRows) -> Iterator[tuple[Key, Crossing]]:
        """Passages in a row that belong to one place are one crossing."""
        day, rows = self._scenario.day, defaultdict(list)
        for row in range(len(course.passages) - 1):
            conflicts, kind = self._conflicts(course, row), "junction"
            if course.passages["is_single_track"][row]:
                kind = "single_track"
            own = [c for c in conflicts if day.conflicts[c].is_two_way == (kind != "junction")]
            for key in {self.of_conflict[conflict] for conflict in own or conflicts}:
                rows[key].append(row)
        for key, own in rows.items():
            for _, run in groupby(enumerate(own), lambda each: each[1] - each[0]):
                passed = [row for _, row in run]
                sides = {side for row in passed for side in self._sides(course, row)}
                if key.kind == "junction":
                    sides = {side for side in sides if self.of_conflict[side // 2] == key}
                start = max(float(course.passages["signal"][passed[0]]), course.entry)
                end = float(course.passages["clear"][passed[-1]])
                call = np.searchsorted(course.calls["position"][:-1], start, "right")
                yield key, Crossing(course, start, end, frozenset(sides), int(call))

    def _sides(self, course: CourseRows, row: int) -> list[int]:
        first, end = course.passages[["first_claim", "end_claim"]][row].item()
        resources = as_array(self._scenario.model.claims)["resource"][first:end]
        return list((resources - self._first_side).tolist())

    def _conflicts(self, course: CourseRows, row: int) -> list[int]:
        return [side // 2 for side in self._sides(course, row)]

    def _times(self, crossing: Crossing) -> Floats:
        """When each tram is due: at the stop, or as far between two stops as the place lies."""
        calls, call = crossing.course.calls, crossing.call
        firsts = self._movements["first_visit"][self.users[crossing.course.number]]
        own = slice(max(call - 1, 0), call + 1)
        before, after = (self._visits["due"][firsts + n] for n in calls["visit"][own][[0, -1]])
        if not crossing.start < calls["position"][call] < crossing.end:
            share = np.interp(crossing.start, calls["position"][own][[0, -1]], (0.0, 1.0))
            return np.asarray(before + share * (after - before))
        return np.asarray(after)
