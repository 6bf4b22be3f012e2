"""The rows of the cheap model: where passengers wait, where trams meet, and where people change."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from simcore.arrays import Floats, Ints
from simcore.capacity.places import Crossing, Places
from simcore.kpis.schedule import Schedule
from simcore.kpis.scope import Scope
from simcore.model.records import as_array
from simcore.optimising.pricing import CHANGE, MEETING, WAIT
from simcore.optimising.sampling import Days
from simcore.passengers.listing_ways import LEGS, PAIR, VISITS, list_ways
from simcore.scenario.scenario import Scenario

_ALIKE = 4  # stops in a row with the same lines, for which the middle one stands
_RARE = 0.03  # of a stop's trams; a direction with fewer does not set the stop apart
_CLEARING = 10.0  # s that a tram loses beyond the blocking time, by braking and starting
_KNOCK_ON = 8  # calls for which a delay lasts
_BLURRED = 1.5  # a meeting is left to chance if delays spread over so many times its length
_MOST_WAYS = 62  # through one place, as bits
_PAIRS, _LEGS, _STRIDE = 3000, 3, 900.0  # the journeys that changes are sampled from
_CHANGES_KEPT = 0.8  # of all who change


@dataclass(frozen=True)
class RowPlan:
    """`times` has a row for each day. `fields` are those of its entries."""

    kind: int
    place: str
    weight: float
    visits: Ints
    planned: Floats
    times: Floats
    fields: dict[str, ArrayLike] = field(default_factory=dict)


def wait_rows(scenario: Scenario, schedule: Schedule, days: Days) -> Iterator[RowPlan]:
    """Weighted as the combined wait is, or with demand by the boardings.

    The mean day will do: chance adds about as much to the wait whatever the offsets.
    """
    scope = Scope.whole(schedule, scenario.inputs.settings.kpi)
    visits = np.flatnonzero(scope.counted & ~schedule.is_last)
    ways = scope.by_way(schedule.stops)
    visits = visits[np.lexsort((schedule.departures[visits], ways[visits]))]
    weights = (
        np.ones(len(ways)) if days.loads is None else days.loads["boarded"] - days.loads["changed"]
    )
    alike, usual = defaultdict(list), days.departures.mean(axis=0)
    for own in np.split(visits, np.flatnonzero(np.diff(ways[visits])) + 1):
        if len(own) > 1:
            counts = np.bincount(scope.directions.of_visit[own])
            alike[*np.flatnonzero(counts > _RARE * len(own)).tolist()].append(own)
    total = max(float(weights[visits].sum()), 1.0)
    for stops in alike.values():
        stops.sort(key=np.min)
        for first in range(0, len(stops), _ALIKE):
            some = stops[first : first + _ALIKE]
            own, weight = some[len(some) // 2], sum(weights[each].sum() for each in some) / total
            planned = schedule.departures[own]
            name = scenario.stop_name(schedule.stop_names[schedule.stops[own[0]]])
            yield RowPlan(WAIT, name, weight, own, planned, usual[None, own])


def meeting_rows(scenario: Scenario, schedule: Schedule, days: Days) -> Iterator[RowPlan]:
    """`days` are simulated with no conflicts, so they show who would meet."""
    places, firsts = Places(scenario), as_array(scenario.model.movements)["first_visit"]
    delays = days.departures - schedule.departures
    calls_left = schedule.last_visits[schedule.trips] - np.arange(len(schedule.trips)) + 1
    for key, crossings in places.crossings.items():
        own = [c for c in crossings if key.kind != "stop" and c.course.calls["is_stop"][0]]
        ways = [*dict.fromkeys(each.resources for each in own)][:_MOST_WAYS]
        rivals = [
            sum(1 << n for n, b in enumerate(ways) if b != a and any(s ^ 1 in b for s in a))
            for a in ways
        ]
        own = [c for c in own if c.resources in ways and rivals[ways.index(c.resources)]]
        if not own:
            continue
        starts = [firsts[places.users[each.course.number]] for each in own]
        times, ends = (
            np.hstack(
                [_passing(c, getattr(c, end), s, days) for c, s in zip(own, starts, strict=True)]
            )
            for end in ("start", "end")
        )
        visits = np.concatenate(
            [s + c.course.calls["visit"][c.call] for c, s in zip(own, starts, strict=True)]
        )
        durations = (ends - times).mean(axis=0) + _CLEARING
        if delays[:, visits].std(axis=0).mean() < _BLURRED * durations.mean():
            way = np.repeat([ways.index(each.resources) for each in own], [*map(len, starts)])
            fields = {
                "weight": np.minimum(calls_left[visits], _KNOCK_ON),
                "duration": durations,
                "way": 1 << way,
                "rivals": np.array(rivals)[way],
            }
            weight = 1 / (len(times) * len(schedule.trips))
            yield RowPlan(MEETING, key.name, weight, visits, times.mean(axis=0), times, fields)


def _passing(crossing: Crossing, position: float, first_visits: Ints, days: Days) -> Floats:
    """By day and tram, as far between two stops' times as the position lies between them."""
    calls = crossing.course.calls
    after = min(int(np.searchsorted(calls["position"], position, "right")), len(calls) - 1)
    ends = calls[[max(after - 1, 0), after]]
    left, reached = (
        each[:, first_visits + visit]
        for each, visit in zip((days.departures, days.arrivals), ends["visit"], strict=True)
    )
    return np.asarray(left + np.interp(position, ends["position"], (0.0, 1.0)) * (reached - left))


def change_rows(scenario: Scenario, schedule: Schedule, days: Days) -> Iterator[RowPlan]:
    """A row for those who change from one line at a stop to any line at another platform."""
    if days.journeys is None:
        return
    guide, flows = scenario.model.guide, defaultdict(list)
    for off, on, count in _changes(scenario, days):
        flows[schedule.pairs[off], schedule.stops[on]].append((off, on, count))
    ranked = sorted(flows.values(), key=lambda own: -sum(count for *_, count in own))
    left = _CHANGES_KEPT * sum(count for own in ranked for *_, count in own)
    for own in ranked:
        if left <= 0:
            return
        offs, ons, counts = (np.array(each) for each in zip(*own, strict=True))
        left -= counts.sum()
        feeders = np.flatnonzero((schedule.pairs == schedule.pairs[offs[0]]) & ~schedule.is_first)
        onward = np.flatnonzero(np.isin(schedule.pairs, schedule.pairs[ons]) & ~schedule.is_last)
        walk = guide.walks[guide.stoppings[offs[0]].platform, guide.stoppings[ons[0]].platform]
        shares = days.loads["alighted"][feeders] + 1.0 if days.loads is not None else 1.0
        weights = np.append(counts.sum() * shares / np.sum(shares), np.zeros(len(onward)))
        times = np.hstack([days.arrivals[:, feeders] + walk, days.departures[:, onward]])
        name = scenario.stop_name(schedule.stop_names[schedule.stops[offs[0]]])
        weight, visits = 1 / (len(times) * len(days.journeys)), np.append(feeders, onward)
        yield RowPlan(CHANGE, name, weight, visits, times.mean(axis=0), times, {"weight": weights})


def _changes(scenario: Scenario, days: Days) -> Iterator[tuple[int, int, float]]:
    """The visits that people change between by the timetable, with how many do."""
    assert days.journeys is not None
    changing = days.journeys[days.journeys["legs"] > 1]
    ends = np.column_stack([changing["origin"], changing["destination"]]).astype(np.int64)
    pairs, counts = np.unique(ends, axis=0, return_counts=True)
    chosen = np.argsort(-counts, kind="stable")[:_PAIRS]
    if not len(chosen):
        return
    guide, end = scenario.model.guide, float(np.nanmax(days.departures))
    room = len(chosen) * int((end - guide.opens) / _STRIDE + 2)
    ways, times = np.full((room, VISITS + 2 * _LEGS), -1), np.empty((room, 3))
    origins, destinations = pairs[chosen].T.copy()
    ways = ways[: max(list_ways(guide, origins, destinations, end, _STRIDE, ways, times), 0)]
    each = counts[chosen] / np.maximum(np.bincount(ways[:, PAIR], minlength=len(chosen)), 1)
    each *= len(changing) / counts[chosen].sum()
    for way in ways.tolist():
        legs = zip(way[VISITS::2], way[VISITS + 1 :: 2], strict=True)
        for (_, off), (on, _) in pairwise([*legs][: way[LEGS]]):
            yield off, on, each[way[PAIR]]
