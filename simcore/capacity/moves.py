"""The ways through a place, and which of them conflict."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Literal

from simcore.capacity.places import Crossing, Place
from simcore.names import natural_order
from simcore.scenario.scenario import Scenario

Relation = Literal["conflict", "follow", "free"]

_REACHES = ((0, 0), (0, 1), (1, 0), (1, 1))  # stops further back and on, to name a move by


@dataclass(frozen=True)
class Move:
    """`relations` has one entry for each move of the place. Trams that follow share a track."""

    title: str
    lines: list[str]
    passes: list[int]  # of the place
    relations: list[Relation]


def moves_of(place: Place, scenario: Scenario) -> list[Move]:
    """The busiest comes first. A stop has one for each of its tracks."""
    groups = defaultdict(list)
    for number, each in enumerate(place.passes):
        groups[each.crossing.resources].append(number)
    ranked, movements = sorted(groups, key=lambda own: -len(groups[own])), scenario.day.movements
    moves, titles = [], _titles(place, [groups[own] for own in ranked], scenario)
    for own, title in zip(ranked, titles, strict=True):
        passes = [place.passes[number] for number in groups[own]]
        lines = {movements[each.movement].stint.trip.line for each in passes}
        relations = [_relation(place, groups[own], groups[other]) for other in ranked]
        moves.append(Move(title, sorted(lines, key=natural_order), groups[own], relations))
    return moves


def _relation(place: Place, passes: list[int], others: list[int]) -> Relation:
    crossings = [place.passes[own[0]].crossing for own in (passes, others)]
    one, other = (each.resources for each in crossings)
    if place.key.kind != "stop" and one != other and any(side ^ 1 in other for side in one):
        return "conflict"
    links = [_links(each) for each in crossings]
    return "follow" if one & other or links[0] & links[1] else "free"


def _links(crossing: Crossing) -> set[int]:
    steps = crossing.course.steps
    is_on = (steps["start"][1:] > crossing.start) & (steps["start"][:-1] < crossing.end)
    return set(steps["resource"][:-1][is_on].tolist())


def _titles(place: Place, groups: list[list[int]], scenario: Scenario) -> list[str]:
    """By the nearest stops that tell most moves apart, as all arms' stops may share one name."""

    def usual(passes: list[int], reach: tuple[int, int]) -> str:
        own = [_title(place, place.passes[number].crossing, scenario, *reach) for number in passes]
        return max(own, key=own.count)

    tries = ([usual(each, reach) for each in groups] for reach in _REACHES)
    titles, taken = [], Counter[str]()
    for title in max(tries, key=lambda each: len(set(each))):
        taken[title] += 1
        titles.append(title + f" ({taken[title]})" * (taken[title] > 1))
    return titles


def _title(place: Place, crossing: Crossing, scenario: Scenario, back: int, on: int) -> str:
    stops = scenario.course_paths[crossing.course.number].stops
    if not stops:
        return "Empty runs"
    onward = crossing.call + (place.key.kind == "stop")
    if place.key.kind == "single_track":
        onward = int((crossing.course.calls["position"][:-1] < crossing.end).sum())
    ends = [*stops[: crossing.call][-1 - back :][:1], *stops[onward:][: 1 + on][-1:]]
    if len(ends) == 2:
        return " to ".join(map(scenario.stop_name, ends))
    return f"{'From' if crossing.call else 'To'} {scenario.stop_name((ends or stops)[0])}"
