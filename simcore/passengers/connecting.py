"""Finds the trams that wait for each other at planned connections."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from simcore.arrays import Ints
from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.demand.content import Connection
from simcore.model.passenger_layout import Connections, Feeder, no_connections
from simcore.model.records import records
from simcore.passengers.places import Places
from simcore.passengers.service import Service

_LONGEST_CHANGE = 1800.0  # s; a tram that is planned to leave later is no connection


def plan_connections(
    connections: Sequence[Connection], service: Service, places: Places, findings: Findings
) -> tuple[Connections, dict[tuple[int, int], float]]:
    """Also gives the walks that are stated, from platform to platform."""
    if not connections:
        return no_connections(), {}
    walks, stated, rows = places.walks(), {}, list[tuple[int, int, float, float]]()
    for connection in connections:
        count = len(rows)
        for feeding, waiting in _meetings(connection, service, places):
            pair = (
                int(service.platform_of_visit[feeding[0]]),
                int(service.platform_of_visit[waiting[0]]),
            )
            if connection.walk is not None:
                stated[pair] = connection.walk
            walk = stated.get(pair, float(walks[pair]))
            rows += [
                (visit, feeder, walk, service.departures[visit] + connection.longest_wait)
                for visit, feeder in _pairs(service, feeding, waiting, walk)
            ]
        if len(rows) == count:
            _report_idle(connection, service, places, findings)
    visits, feeders, seconds, latest = np.array(sorted(rows)).reshape(-1, 4).T
    firsts = np.searchsorted(visits, np.arange(len(service.calls) + 1))
    table = records(Feeder, len(rows), visit=feeders, walk=seconds, latest=latest)
    return Connections(firsts, table) if rows else no_connections(), stated


def _meetings(
    connection: Connection, service: Service, places: Places
) -> Iterator[tuple[Ints, Ints]]:
    """The visits that feed and those that wait, for each platform and direction of both."""
    is_there = np.isin(places.of_platform, places.meant_by(connection.stop))[
        service.platform_of_call
    ]
    lines = np.array(service.line_of_call)

    def by_way(line: str, step: int) -> list[Ints]:
        is_end = service.is_last if step > 0 else service.is_first
        visits = np.flatnonzero((is_there & (lines == line))[service.calls] & ~is_end)
        here, there = (service.platform_of_visit[each] for each in (visits, visits + step))
        ways = here * service.platform_count + there
        return [visits[ways == way] for way in np.unique(ways)]

    return product(by_way(connection.from_line, -1), by_way(connection.to_line, 1))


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
