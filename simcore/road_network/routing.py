"""The chance of each turn: as given, as the destinations need it, or else the same for each."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Bools, Floats
from simcore.findings import Findings, counted, quoted
from simcore.inputs.roads.content import Demand, Roads, Section
from simcore.inputs.tables.equipment import Origin
from simcore.road_network.assignment import assign
from simcore.road_network.demand import expected_trips
from simcore.road_network.turns import Turns

_AT_A_LIGHT = 10.0  # s that drivers reckon with
_FEW = 1e-6  # trips, so that a pair which has none in the measured hours still has its path


@dataclass(frozen=True)
class Router:
    roads: Roads
    turns: Turns
    has_light: Bools  # by turn
    hours: tuple[int, int]
    findings: Findings

    def chances(self, vehicle: str) -> Floats:
        """The chance of each turn for a type of vehicle. By default none leads to a dead end."""
        turns, usual = self.turns, self.roads.vehicles[0].name
        demand = [each for each in self.roads.demand if (each.vehicle or usual) == vehicle]
        given, admits = self._given(vehicle), self._admits(vehicle)
        is_given, is_open = turns.total(given)[turns.source] > 0, self._open_turns(vehicle)

        needed = self._needed([each for each in demand if each.to_section], is_open)
        leads_out = turns.leading_out(is_open | (needed > 0) & ~is_given)
        is_useful = is_open & (turns.is_out | leads_out[turns.target] | ~leads_out[turns.source])
        weights = np.where(turns.total(needed)[turns.source] > 0, needed, is_useful)
        weights = np.where(is_given, given, weights)
        totals = turns.total(weights)[turns.source]
        chances = np.asarray(weights / np.where(totals > 0, totals, 1.0))
        self._check(vehicle, demand, admits, chances > 0)
        return chances

    def possible_demand(self) -> tuple[Demand, ...]:
        """The demand without the assumed journeys that the table of turns makes impossible.

        A journey that the planner gave is kept, and `chances` reports it as an error.
        """
        roads, turns = self.roads, self.turns
        origins = {each.from_section for each in roads.demand if each.is_assumed}
        if not (roads.turns and origins):
            return roads.demand
        is_open, numbers = self._open_turns(roads.vehicles[0].name), np.arange(len(roads.sections))
        reach = {at: turns.reached_from(numbers == turns.numbers[at], is_open) for at in origins}
        kept, lost = [], Counter[int]()
        for each in roads.demand:
            if not each.is_assumed or reach[each.from_section][turns.numbers[each.to_section]]:
                kept.append(each)
            else:
                lost[turns.numbers[each.to_section]] += 1
        for number, count in lost.items():
            section = roads.sections[number]
            self.findings.about(section.origin.file).warning(
                "road.demand_left_out",
                f"the turns that are given leave no way from {counted(count, 'zone')} to section "
                f"{quoted(section.id)}, so the traffic that is assumed between them is left out. "
                "Check turns.csv.",
                at=section.points[-1],
            )
        return tuple(kept)

    def _admits(self, vehicle: str) -> Bools:
        return np.array([vehicle not in section.closed_to for section in self.roads.sections])

    def _open_turns(self, vehicle: str) -> Bools:
        turns, given = self.turns, self._given(vehicle)
        is_exit = np.array([section.is_exit for section in self.roads.sections])
        leads_on = self._admits(vehicle)[turns.target] & turns.is_usual
        is_open = np.where(turns.is_out, is_exit[turns.source], leads_on)
        return np.where(turns.total(given)[turns.source] > 0, given > 0, is_open)

    def _given(self, vehicle: str) -> Floats:
        own = {turn.from_section for turn in self.roads.turns if turn.vehicle == vehicle}
        given = np.zeros(len(self.turns.source))
        for turn in self.roads.turns:
            if turn.vehicle == (vehicle if turn.from_section in own else ""):
                given[self.turns.between(turn.from_section, turn.to_section)] = turn.probability
        is_closed = [vehicle in section.closed_to for section in self.roads.sections]
        return np.asarray(given * ~np.append(is_closed, False)[self.turns.target])

    def _needed(self, demand: Sequence[Demand], is_open: Bools) -> Floats:
        turns = self.turns
        if not demand:
            return np.zeros(len(is_open))
        seconds = np.array([section.length / section.speed for section in self.roads.sections])
        seconds += _AT_A_LIGHT * (turns.total(self.has_light) > 0)
        origins, destinations = np.array(
            [(turns.numbers[each.from_section], turns.numbers[each.to_section]) for each in demand]
        ).T
        trips = expected_trips(demand, self.hours) + _FEW
        flows, has_path = assign(turns, is_open, seconds, origins, destinations, trips)
        for each in (demand[index] for index in np.flatnonzero(~has_path).tolist()):
            self._error(
                "road.unreachable",
                f"there is no way from section {quoted(each.from_section)} to "
                f"{quoted(each.to_section)}. Check one-way streets, turns and closed sections.",
                each.origin,
                self.roads.sections[turns.numbers[each.to_section]],
            )
        return flows

    def _check(
        self, vehicle: str, demand: Sequence[Demand], admits: Bools, is_taken: Bools
    ) -> None:
        """Reports traffic that enters the network and can never leave it."""
        turns, sections = self.turns, self.roads.sections
        is_origin = np.zeros(len(sections), dtype=bool)
        for each in demand:
            is_origin[number := turns.numbers[each.from_section]] = True
            if not admits[number]:
                message = f"section {quoted(each.from_section)} is closed to {quoted(vehicle)}."
                self._error(
                    "road.unreachable",
                    f"{message} Name another origin.",
                    each.origin,
                    sections[number],
                )
        is_usual = vehicle == self.roads.vehicles[0].name
        has_initial = np.array([section.initial > 0 and is_usual for section in sections])
        is_stuck = turns.total(is_taken) == 0
        dead_ends = is_stuck & turns.reached_from(is_origin | has_initial, is_taken)
        for section in (sections[number] for number in np.flatnonzero(dead_ends)):
            self._error(
                "road.dead_end",
                f"section {quoted(section.id)} is a dead end for {quoted(vehicle)}, and traffic "
                "gets there. Add a section that leads on, or write yes under exit.",
                section.origin,
                section,
            )
        trapped = turns.reached_from(is_origin, is_taken) & ~turns.leading_out(is_taken)
        if trapped.any() and not dead_ends.any():
            section = sections[int(trapped.argmax())]
            self._error(
                "road.no_way_out",
                f"{quoted(vehicle)} traffic gets to section {quoted(section.id)}, and can never "
                "leave the network from there. Give it a destination, or mark an exit.",
                section.origin,
                section,
            )

    def _error(self, code: str, message: str, origin: Origin, section: Section) -> None:
        self.findings.about(origin.file).error(code, message, origin.row, section.points[-1])
