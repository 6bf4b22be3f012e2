"""Says why a vehicle cannot get from one trip to its next, or not in time."""

import math
from dataclasses import dataclass

from simcore.findings import Findings, quoted
from simcore.inputs.timetable.trips import Timetable
from simcore.operations.duties import Stint
from simcore.operations.empty_runs import Drive, EmptyRuns
from simcore.routes.connecting import Body
from simcore.track.ways import Way

_SHORTEST_BODY = 2  # m
_ROUNDING = 60.0  # s
_LONG_WAY, _ONE_PLACE = 2500.0, 200.0  # m
_OFF_TRACK = 'or set the layover there to "off_track" in layovers.csv'


@dataclass
class DutyChecks:
    """Reports faults in blocks. Each is reported once, for the first block that meets it."""

    runs: EmptyRuns
    timetable: Timetable
    findings: Findings

    def __post_init__(self) -> None:
        self._reported: set[object] = set()

    def is_same_type(self, ended: Stint, stint: Stint) -> bool:
        before, after = ended.vehicle, stint.vehicle
        if before != after and self._is_new("type", stint.trip.block):
            self._about(stint).warning(
                "block.type_changes",
                f"block {quoted(stint.trip.block)} changes from {quoted(before.name)} to "
                f"{quoted(after.name)} for trip {quoted(stint.trip.name)}, so it leaves the track "
                "there. Give a block one vehicle type.",
                int(stint.trip.rows[0]),
            )
        return before == after

    def no_way(self, ended: Stint, stint: Stint, stand: Way, body: Body) -> None:
        """Reports that no way leads to the next trip. For a feed this is only a warning."""
        if not self._is_new("way", ended.path.stops[-1], stint.path.stops[0], body):
            return
        code, cause = self._cause(stint, stand, body)
        message = f"{self._problem(ended, stint)}. {cause}"
        row, at = int(stint.trip.rows[0]), self.runs.track.point(stand.front(self.runs.track))
        if self.timetable.stops:
            self._about(stint).warning(code, f"{message} So it lays over off the track.", row, at)
        else:
            self._about(stint).error(code, f"{message} Change the block, {_OFF_TRACK}.", row, at)

    def no_depot(self, stint: Stint, way: str) -> None:
        stop = stint.path.stops[0 if way == "from" else -1]
        if self._is_new("depot", way, stop):
            ends = ("a depot", self._name(stop))[:: 1 if way == "from" else -1]
            self._about(stint).error(
                "block.no_depot",
                f"the vehicle of block {quoted(stint.trip.block)} cannot get from {ends[0]} to "
                f"{ends[1]}. Check the depot's track, or add a depot.",
                int(stint.trip.rows[0]),
            )

    def check_time(self, ended: Stint, stint: Stint, drives: list[Drive] | None) -> None:
        """Warns if the next trip's first stop cannot be reached in time at top speed."""
        stops = ended.path.stops[-1], stint.path.stops[0]
        if drives:
            metres = sum(drive.path.calls[0] - drive.path.entry for drive in drives)
        else:
            metres = math.dist(*(self.runs.stops[stop].point for stop in stops))
        planned = stint.departure - ended.arrival
        needed = metres / stint.vehicle.max_speed
        if needed > planned + _ROUNDING and self._is_new("time", *stops):
            self._about(stint).warning(
                "block.too_far",
                f"{self._problem(ended, stint)} in {planned:,.0f} s: that is {metres:,.0f} m. "
                "Check the block.",
                int(stint.trip.rows[0]),
            )

    def check_way(self, ended: Stint, stint: Stint, drives: list[Drive]) -> None:
        """Warns of a long way round within one terminus, whose loop the track may lack."""
        stops = ended.path.stops[-1], stint.path.stops[0]
        points = [self.runs.stops[stop].point for stop in stops]
        metres = sum(drive.path.calls[0] - drive.path.entry for drive in drives)
        if metres > _LONG_WAY and math.dist(*points) < _ONE_PLACE and self._is_new("round", *stops):
            self._about(stint).warning(
                "block.long_way_round",
                f"vehicles drive {metres / 1000:,.1f} km empty to turn at {self._name(stops[0])}, "
                f"as for trip {quoted(stint.trip.name)}. If they turn on the spot in reality, mend "
                f"the track there, {_OFF_TRACK}.",
                int(stint.trip.rows[0]),
                points[0],
            )

    def _cause(self, stint: Stint, stand: Way, body: Body) -> tuple[str, str]:
        def fits(length: float) -> bool:
            return bool(self.runs.connection(stand, stint.path, Body(length, True), frozenset()))

        if not fits(_SHORTEST_BODY):
            return "block.unreachable", "No track leads there."
        if not body.can_reverse:
            return "block.cannot_reverse", "It would have to turn back, and is not bidirectional."
        longest, too_long = _SHORTEST_BODY, math.ceil(body.length)
        while too_long - longest > 1:
            middle = (longest + too_long) // 2
            longest, too_long = (middle, too_long) if fits(middle) else (longest, middle)
        return (
            "block.vehicle_too_long",
            f"It is {body.length:g} m long, and the turn-back has room for {longest} m.",
        )

    def _problem(self, ended: Stint, stint: Stint) -> str:
        return (
            f"the vehicle of trip {quoted(ended.trip.name)} cannot get from "
            f"{self._name(ended.path.stops[-1])} to {self._name(stint.path.stops[0])} for trip "
            f"{quoted(stint.trip.name)}"
        )

    def _about(self, stint: Stint) -> Findings:
        return self.findings.about(self.timetable.file_of(stint.trip))

    def _name(self, stop: str) -> str:
        return self.runs.stops[stop].name

    def _is_new(self, *fault: object) -> bool:
        is_new = fault not in self._reported
        self._reported.add(fault)
        return is_new
