"""Splits lines at closed track: vehicles turn short of it, and take up the trips from beyond."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from simcore.findings import Findings, quoted
from simcore.inputs.tables.disruptions import SHORT_TURN
from simcore.operations.diversions import MISSED_STOP
from simcore.operations.duties import Duty, Stint
from simcore.operations.empty_runs import EmptyRuns, is_unmapped_turn
from simcore.operations.incidents import Incident
from simcore.routes.paths import Path
from simcore.track.ways import Parts

_MOST_GIVEN_UP = 5  # stops on open track, on each of the two trips
_ONE_STOP = 150.0  # m between its platforms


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
        turning = sorted(
            (s for s in splits if s.last > 0), key=lambda s: self._due(s.stint, s.last)
        )
        for split in turning:
            if taken := self._take_up_another(split, splits, incident.parts):
                follows[id(split.before)] = taken.after
        has_turned, stints = bool(follows), [stint for duty in duties for stint in duty]
        for split in turning:
            if id(split.before) not in follows:
                has_turned |= self._turn_alone(split, stints, incident.parts, follows)
        if splits and not has_turned:
            self._report_no_turn(incident, splits)
        joined = {id(piece) for piece in follows.values()}
        days = [list(_chain(piece, follows)) for piece in pieces if id(piece) not in joined]
        return sorted(filter(None, days), key=lambda day: day[0].number)

    def _take_up_another(self, split: _Split, splits: list[_Split], closed: Parts) -> _Split | None:
        """Takes over the first trip of the line out of the closure that it is in time for."""
        stint = split.stint
        waiting = [
            other
            for other in splits
            if not other.is_taken_up
            and other.first < len(other.stint.path.calls) - 1
            and self._is_way_back(stint, other.stint)
        ]
        for other in sorted(waiting, key=lambda each: self._due(each.stint, each.first)):
            turn = self._cheapest_turn(split, other.stint, other.first, closed)
            if turn and turn[1].departure >= turn[0].arrival:
                self._end_with(split, turn[0])
                other.after.insert(0, turn[1])
                other.is_taken_up, self.turns[turn[1]] = True, closed
                return other
        return None

    def _turn_alone(
        self, split: _Split, stints: Sequence[Stint], closed: Parts, follows: dict[int, Duty]
    ) -> bool:
        """Turns a vehicle into its own next trip, or ends its day. False if it cannot turn."""
        stint, after = split.stint, split.after
        is_own = bool(after) and not split.is_taken_up and self._is_way_back(stint, after[0])
        back = (
            after[0] if is_own else next((s for s in stints if self._is_way_back(stint, s)), None)
        )
        turn = None
        if back:
            here = self.runs.stops[stint.path.stops[split.last]].point
            apart = [math.dist(here, self.runs.stops[stop].point) for stop in back.path.stops]
            turn = self._cheapest_turn(split, back, int(np.argmin(apart)), closed)
        if turn and is_own:
            after[0], self.turns[turn[1]], follows[id(split.before)] = turn[1], closed, after
        shortened = replace(stint, path=self.runs.part_of(stint.path, 0, split.last))
        self._end_with(split, turn[0] if turn else shortened)
        return bool(turn)

    def _is_way_back(self, stint: Stint, other: Stint) -> bool:
        is_alike = other.vehicle == stint.vehicle
        there, back = ([self.runs.stops[s].point for s in e.path.stops] for e in (stint, other))
        is_opposed = math.dist(there[0], back[-1]) < math.dist(there[-1], back[-1])
        return is_alike and is_opposed and other.trip.line == stint.trip.line

    def _end_with(self, split: _Split, head: Stint) -> None:
        split.before.append(head)
        if split.stint in self.turns:
            self.turns[head] = self.turns[split.stint]

    def _cheapest_turn(
        self, split: _Split, other: Stint, earliest: int, closed: Parts
    ) -> tuple[Stint, Stint] | None:
        """The split's stint up to the turn, and the other from there."""
        runs, end = self.runs, len(other.path.calls) - 1
        body = other.body
        best: tuple[float, Path, Path] | None = None
        options = [
            (MISSED_STOP * (split.last - last + first - earliest), last, first)
            for last in range(max(split.last - _MOST_GIVEN_UP, 1), split.last + 1)
            for first in range(earliest, min(earliest + _MOST_GIVEN_UP + 1, end))
        ]
        for missed, last, first in sorted(options):
            if best and missed >= best[0]:
                break
            head = runs.part_of(split.stint.path, 0, last)
            tail = runs.part_of(other.path, first, end)
            cost = _metres_across(head, tail) if is_unmapped_turn(head, tail) else None
            if cost is None:
                way = runs.connection(runs.stand_after(head, body), tail, body, closed)
                cost = way.cost if way else None
            if cost is not None and (not best or missed + cost < best[0]):
                best = missed + cost, head, tail
        return (replace(split.stint, path=best[1]), replace(other, path=best[2])) if best else None

    def _report_no_turn(self, incident: Incident, splits: Sequence[_Split]) -> None:
        line = quoted(splits[0].stint.trip.line)
        message = (
            f"no vehicle can turn short of it, such as those of line {line}. That takes a loop, or "
            'a crossover and two cabs. Set the response to "wait" or "divert".'
        )
        incident.report(self.findings, "disruption.no_short_turn", message, is_fatal=True)

    @staticmethod
    def _due(stint: Stint, call: int) -> float:
        return float(stint.trip.departures[stint.path.visits[call]])


def _chain(piece: Duty | None, follows: dict[int, Duty]) -> Iterator[Stint]:
    while piece is not None:
        yield from piece
        piece = follows.get(id(piece))


def _metres_across(head: Path, tail: Path) -> float | None:
    """From the end of one to the start of the other, if both are at one stop."""
    end, start = head.line.at(head.on_line(head.end)), tail.line.at(tail.on_line(tail.calls[0]))
    return metres if (metres := math.dist(end, start)) <= _ONE_STOP else None
