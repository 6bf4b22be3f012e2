"""Finds the trams that wait for each other at planned connections, and the stated walks."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from simcore.arrays import Ints
from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.demand.content import Connection, DemandInputs, Side, Transfer
from simcore.inputs.timetable.trips import Trip
from simcore.model.passenger_layout import Connections, Feeder, no_connections
from simcore.model.records import records
from simcore.passengers.places import Places
from simcore.passengers.service import Service

Walks = dict[tuple[int, int], float]  # from platform to platform

_LONGEST_CHANGE = 1800.0  # s; a tram that is planned to leave later is no connection
_NEARBY = 300.0  # m


@dataclass(frozen=True)
class _Visits:
    service: Service
    trips: Sequence[Trip]

    def by_way(self, side: Side, step: int) -> list[Ints]:
        """For each line, platform and direction. `step` is 1 for leaving, and -1 for coming."""
        service, found = self.service, []
        is_end = service.is_last if step > 0 else service.is_first
        calls = [call for stop in side.stops for call in self._calls.get(stop, ())]
        for line in dict.fromkeys(service.line_of_call[call] for call in calls):
            if side.line not in ("", line):
                continue
            own = np.concatenate(
                [self._of_call[c] for c in calls if service.line_of_call[c] == line]
            )
            visits = own[~is_end[own]]
            if side.trip:
                visits = visits[np.isin(self._trip_of_visit[visits], self._numbers[side.trip])]
            here, there = (service.platform_of_visit[each] for each in (visits, visits + step))
            ways = here * service.platform_count + there
            found += [visits[ways == way] for way in np.unique(ways)]
        return found

    def meetings(self, transfer: Transfer) -> Iterator[tuple[Ints, Ints]]:
        """The visits that feed and those that wait. Unless it is named, no line feeds itself."""
        is_named = transfer.feeding.line and transfer.leaving.line
        for pair in product(self.by_way(transfer.feeding, -1), self.by_way(transfer.leaving, 1)):
            lines = {self.service.line_of_call[self.service.calls[each[0]]] for each in pair}
            if is_named or len(lines) > 1:
                yield pair

    @cached_property
    def _calls(self) -> dict[str, list[int]]:
        calls = defaultdict(list)
        for call, stop in enumerate(self.service.stop_of_call):
            calls[stop].append(call)
        return calls

    @cached_property
    def _of_call(self) -> list[Ints]:
        calls = self.service.calls
        return np.split(np.argsort(calls, kind="stable"), np.cumsum(np.bincount(calls))[:-1])

    @cached_property
    def _trip_of_visit(self) -> Ints:
        return np.cumsum(self.service.is_first) - 1

    @cached_property
    def _numbers(self) -> dict[str, list[int]]:
        """By a feed's id, which those that it gives as a headway share."""
        numbers = defaultdict(list)
        for number, trip in enumerate(self.trips):
            for name in {trip.name, trip.name.rpartition(" ")[0]}:
                numbers[name].append(number)
        return numbers


def plan_connections(
    demand: DemandInputs,
    trips: Sequence[Trip],
    service: Service,
    places: Places,
    findings: Findings,
) -> tuple[Connections, Walks]:
    """Also gives the walks that are stated. connections.csv outranks a feed's transfers."""
    if not (demand.connections or demand.transfers):
        return no_connections(), {}
    visits, walks = _Visits(service, trips), places.walks()
    stated = _walks_of(demand.transfers, places)
    waits: dict[tuple[int, int], tuple[float, float]] = {}

    def plan(transfer: Transfer) -> bool:
        is_made = False
        for feeding, waiting in visits.meetings(transfer):
            here, there = service.platform_of_visit[[feeding[0], waiting[0]]].tolist()
            if transfer.walk is not None:
                stated[here, there] = transfer.walk
            walk = stated.get((here, there), float(walks[here, there]))
            for visit, feeder in _pairs(service, feeding, waiting, walk):
                waits[visit, feeder] = walk, service.departures[visit] + transfer.longest_wait
                is_made = True
        return is_made

    for transfer in demand.transfers:
        if transfer.longest_wait:
            plan(transfer)
    for connection in demand.connections:
        lines = connection.from_line, connection.to_line
        feeding, leaving = (_side(connection.stop, line, service, places) for line in lines)
        if not plan(Transfer(feeding, leaving, connection.longest_wait, connection.walk)):
            _report_idle(connection, service, places, findings)
    rows = sorted((*pair, *times) for pair, times in waits.items())
    waiting, feeders, seconds, latest = np.array(rows).reshape(-1, 4).T
    firsts = np.searchsorted(waiting, np.arange(len(service.calls) + 1))
    table = records(Feeder, len(rows), visit=feeders, walk=seconds, latest=latest)
    return Connections(firsts, table) if rows else no_connections(), stated


def _side(stop: str, line: str, service: Service, places: Places) -> Side:
    """A line that does not call at the stop is met at its nearest one within a short walk."""
    called = {each for own, stops in service.runs if own == line for each in stops}
    ids = [each for place in places.meant_by(stop) for each in places.ids[place]]
    if ids and called and called.isdisjoint(ids):
        here = places.stops[ids[0]].point
        apart, nearest = min((math.dist(places.stops[each].point, here), each) for each in called)
        if apart <= _NEARBY:
            ids = places.ids[places.meant_by(nearest)[0]]
    return Side(tuple(ids), line, "")


def _walks_of(transfers: Iterable[Transfer], places: Places) -> Walks:
    """A row about platforms outranks one about their station. Of equal ones, the longest holds."""

    def rank(transfer: Transfer) -> tuple[int, float]:
        return -len(transfer.feeding.stops) * len(transfer.leaving.stops), transfer.walk or 0.0

    return {
        (places.platform_of[here], places.platform_of[there]): transfer.walk
        for transfer in sorted(transfers, key=rank)
        for here, there in product(transfer.feeding.stops, transfer.leaving.stops)
        if transfer.walk is not None and not (transfer.feeding.line or transfer.leaving.line)
        if here in places.platform_of and there in places.platform_of
    }


def _pairs(
    service: Service, feeding: Ints, waiting: Ints, walk: float
) -> Iterator[tuple[int, int]]:
    """Each departure waits for the latest feeder that it is the first departure after."""
    waiting = waiting[np.argsort(service.departures[waiting])]
    feeding = feeding[np.argsort(service.arrivals[feeding])]
    nexts = np.searchsorted(service.departures[waiting], service.arrivals[feeding] + walk)
    for rank, feeder in dict(zip(nexts.tolist(), feeding.tolist(), strict=True)).items():
        for visit in waiting[rank : rank + 1].tolist():
            is_soon = service.departures[visit] - service.arrivals[feeder] <= _LONGEST_CHANGE
            if is_soon and visit != feeder:
                yield visit, feeder


def _report_idle(
    connection: Connection, service: Service, places: Places, findings: Findings
) -> None:
    lines = {line for line, _ in service.runs}
    if not places.meant_by(connection.stop):
        names = {stop: each.name for stop, each in places.stops.items()}
        why = f"no trip calls at {quoted(connection.stop)}. "
        why += did_you_mean(connection.stop, names, "Correct it.")
    elif unknown := [n for n in (connection.from_line, connection.to_line) if n not in lines]:
        why = f"no line {quoted(unknown[0])} runs. {did_you_mean(unknown[0], lines, 'Correct it.')}"
    else:
        why = (
            f"no tram of line {connection.to_line} is planned to leave there within "
            f"{_LONGEST_CHANGE / 60:g} min after one of line {connection.from_line} has come."
        )
    message = f"this connection has no effect: {why}"
    findings.about(connection.file).warning("passengers.no_connection", message, connection.row)
