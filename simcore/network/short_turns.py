"""Splits lines at closed track: vehicles turn short of it, and take up the trips from beyond."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from simcore.findings import Findings, quoted
from simcore.inputs.disruptions import SHORT_TURN
from simcore.inputs.reading import Inputs
from simcore.network.connecting import Body
from simcore.network.diversions import MISSED_STOP
from simcore.network.duties import Duty, Stint
from simcore.network.empty_runs import EmptyRuns
from simcore.network.incidents import Incident
from simcore.network.paths import Path
from simcore.network.ways import Parts

_MOST_GIVEN_UP = 5  # stops on open track, on each of the two trips


@dataclass(eq=False)
class _Split:
    """A stint that meets the closure. The calls up to `last` and from `first` are on open track."""

    stint: Stint
    last: int
    first: int
    before: Duty  # what its vehicle has driven, up to where it turns
    after: Duty = field(default_factory=list)
    is_taken_up: bool = False


@dataclass
class ShortTurns:
    runs: EmptyRuns
    inputs: Inputs
    findings: Findings
    turns: dict[Stint, Parts] = field(default_factory=dict)  # the stints that are taken up

    def replan(self, duties: Sequence[Duty], incidents: Sequence[Incident]) -> list[Duty]:
        for incident in incidents:
            if incident.disruption.response == SHORT_TURN:
                duties = self._replan(duties, incident)
        return list(duties)

    def _replan(self, duties: Sequence[Duty], incident: Incident) -> list[Duty]:
        """Duties are cut at each split, and the pieces joined again where a vehicle can turn."""
        pieces: list[Duty] = []
        splits: list[_Split] = []
        for duty in duties:
            pieces.append([])
            for stint in duty:
                if closed := incident.met_by(stint):
                    calls = stint.path.calls
                    last = int(np.searchsorted(calls, closed[0] + 0.01)) - 1
                    first = int(np.searchsorted(calls, closed[1] + stint.path.length))
                    splits.append(_Split(stint, last, first, pieces[-1]))
                    pieces.append(splits[-1].after)
                else:
                    pieces[-1].append(stint)
        follows: dict[int, Duty] = {}
        for split in sorted(splits, key=lambda each: self._due(each.stint, max(each.last, 0))):
            if split.last > 0 and (taken := self._turn(split, splits, incident)):
                follows[id(split.before)] = taken.after
        if splits and not follows:
            self._report_no_turn(incident, splits)
        joined = {id(piece) for piece in follows.values()}
        days = [list(_chain(piece, follows)) for piece in pieces if id(piece) not in joined]
        return sorted(filter(None, days), key=lambda day: day[0].number)

    def _turn(self, split: _Split, splits: list[_Split], incident: Incident) -> _Split | None:
        """It takes up the first trip of its line that it can. With none, it ends its day here."""
        stint, closed = split.stint, incident.parts
        vehicle = self.inputs.vehicle_of(stint.trip)
        body = Body(vehicle.length, vehicle.bidirectional)
        waiting = [
            other
            for other in splits
            if not other.is_taken_up
            and other.first < len(other.stint.path.calls) - 1
            and other.stint.trip.line == stint.trip.line
            and other.stint.path.stops[-1] != stint.path.stops[-1]
            and self.inputs.vehicle_of(other.stint.trip) == vehicle
        ]
        for other in sorted(waiting, key=lambda each: self._due(each.stint, each.first)):
            if way := self._cheapest_turn(split, other, body, closed):
                head, tail = replace(stint, path=way[0]), replace(other.stint, path=way[1])
                if tail.departure >= head.arrival:
                    self._end_with(split, head)
                    other.after.insert(0, tail)
                    other.is_taken_up, self.turns[tail] = True, closed
                    return other
        self._end_with(split, replace(stint, path=self.runs.part_of(stint.path, 0, split.last)))
        return None

    def _end_with(self, split: _Split, head: Stint) -> None:
        split.before.append(head)
        if split.stint in self.turns:
            self.turns[head] = self.turns[split.stint]

    def _cheapest_turn(
        self, split: _Split, other: _Split, body: Body, closed: Parts
    ) -> tuple[Path, Path] | None:
        runs, end = self.runs, len(other.stint.path.calls) - 1
        best: tuple[float, Path, Path] | None = None
        options = [
            (MISSED_STOP * (split.last - last + first - other.first), last, first)
            for last in range(max(split.last - _MOST_GIVEN_UP, 1), split.last + 1)
            for first in range(other.first, min(other.first + _MOST_GIVEN_UP + 1, end))
        ]
        for missed, last, first in sorted(options):
            if best and missed >= best[0]:
                break
            head = runs.part_of(split.stint.path, 0, last)
            tail = runs.part_of(other.stint.path, first, end)
            way = runs.connection(runs.stand_after(head, body), tail, body, closed)
            if way and (not best or missed + way.cost < best[0]):
                best = missed + way.cost, head, tail
        return best[1:] if best else None

    def _report_no_turn(self, incident: Incident, splits: Sequence[_Split]) -> None:
        line = quoted(splits[0].stint.trip.line)
        message = (
            f"no vehicle can turn short of it and take up a trip the other way, as on line {line}. "
            "That takes a loop or a crossover, and a closure of both directions. Set the response "
            'to "wait" or "divert".'
        )
        incident.report(self.findings, "disruption.no_short_turn", message, is_fatal=True)

    @staticmethod
    def _due(stint: Stint, call: int) -> float:
        return float(stint.trip.departures[stint.path.visits[call]])


def _chain(piece: Duty | None, follows: dict[int, Duty]) -> Iterator[Stint]:
    while piece is not None:
        yield from piece
        piece = follows.get(id(piece))
