"""Says why a route cannot be driven, or why its path looks wrong."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simcore.findings import Findings, quoted
from simcore.inputs.timetable.trips import Trip
from simcore.routes.inputs import RouteInputs
from simcore.routes.matching import Matcher
from simcore.routes.paths import Path
from simcore.routes.stops import Stop
from simcore.track.gaps import find_gap
from simcore.track.graph import Track
from simcore.track.searching import Moves

_DETOUR_FACTOR, _DETOUR_METRES = 4.0, 1500.0


@dataclass
class RouteChecks:
    track: Track
    inputs: RouteInputs
    findings: Findings

    def __post_init__(self) -> None:
        self._reported: set[object] = set()

    def explain_breaks(
        self, matcher: Matcher, trip: Trip, stops: Sequence[Stop], barred: Moves
    ) -> None:
        """Reports each place where the route breaks off, and carries on behind it."""
        while True:
            matches = matcher.match(stops, barred)
            reached = len(matches[0].berths)
            if reached == len(stops):
                return
            before, stop = stops[reached - 1 : reached + 1]
            problem = f"route {quoted(trip.route)} cannot get from {before.name} to {stop.name}."
            free = matcher.match(stops[: reached + 1], frozenset())[0]
            if len(free.berths) > reached:
                self._blame_order(trip, problem, [m for m in pairwise(free.links) if m in barred])
            else:
                starts = [match.berths[-1].spot.link for match in matches]
                self._blame_track(trip, problem, starts, before, stop)
            stops = stops[reached:]

    def check_path(self, path: Path, trips: int, stops: Sequence[Stop]) -> None:
        for (before, stop), metres in zip(pairwise(stops), np.diff(path.calls), strict=True):
            straight = math.dist(before.point, stop.point)
            if metres > _DETOUR_FACTOR * straight + _DETOUR_METRES and self._is_new(before, stop):
                self.findings.warning(
                    "route.detour",
                    f"route {quoted(path.pattern.route)} drives {metres:,.0f} m from {before.name} "
                    f"to {stop.name}, which lie {straight:,.0f} m apart. Check for a gap in the "
                    "track, or a stop on the track of the other direction.",
                    at=stop.point,
                    calls=trips,
                )

    def note_turning_back(self, trip: Trip, stop: Stop) -> None:
        if self._is_new(stop):
            self.findings.warning(
                "route.turns_back",
                f"route {quoted(trip.route)} turns back at {stop.name}, partway through a trip. "
                f"If it should not, check the order of the stops in trip {quoted(trip.name)}.",
                at=stop.point,
            )

    def check_orders_met(self, paths: Sequence[Path]) -> None:
        passed = defaultdict(set)
        for path in paths:
            for link, onward in pairwise(path.links):
                if len(self.track.successors[link]) > 1:
                    passed[path.pattern.route].add(self.track.switch_behind[onward].id)
        drawn = {mark.id for mark in self.inputs.drawing.switches}
        for route in {path.pattern.route for path in paths}:
            for order in self.inputs.switch_orders.orders.get(route, []):
                if order.switch in drawn - passed[route]:
                    self.findings.about(self.inputs.switch_orders.file).warning(
                        "routes.switch_not_passed",
                        f"route {quoted(route)} has no choice to make at switch "
                        f"{quoted(order.switch)} on the way between its stops, so this row has no "
                        "effect. Check it, or add the switches that lead there.",
                        order.row,
                    )

    def _blame_order(self, trip: Trip, problem: str, moves: list[tuple[int, int]]) -> None:
        switch = self.track.switch_behind[moves[-1][1]]
        order = next(
            o for o in self.inputs.switch_orders.orders[trip.route] if o.switch == switch.id
        )
        self.findings.about(self.inputs.switch_orders.file).error(
            "routes.wrong_position",
            f"{problem} This row sends it {order.position} at switch {quoted(switch.id)}, away "
            "from that stop. Correct the position, or remove the row.",
            order.row,
        )

    def _blame_track(
        self, trip: Trip, problem: str, starts: list[int], before: Stop, stop: Stop
    ) -> None:
        if gap := find_gap(self.track, starts, [berth.spot.link for berth in stop.berths]):
            if self._is_new(gap.point):
                code = "track.sharp_corner" if gap.is_corner else "track.gap"
                cause = gap.explained(self.inputs.drawing.is_map)
                self.findings.offering(**gap.remedy).error(code, f"{problem} {cause}", at=gap.point)
        elif self._is_new(before, stop):
            self.findings.error(
                "route.no_path",
                f"{problem} No track leads there without turning back. Check the order of the "
                f"stops in trip {quoted(trip.name)} ({self.inputs.feed.file_of(trip)}, from "
                f"row {trip.rows[0]}), and that each lies on the track of its direction.",
                at=stop.point,
            )

    def _is_new(self, *place: object) -> bool:
        """Whether this fault is met for the first time. It is reported for one route only."""
        is_new = place not in self._reported
        self._reported.add(place)
        return is_new
