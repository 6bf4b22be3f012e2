"""Spiess and Florian's optimal strategies: where to wait, which trams to take, where to get off.

A cost is the expected time to the destination. Each round allows one more change.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Bools, Floats, Ints
from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import entry_point, kernel
from simcore.model.passenger_layout import ACCEPTABLE, ARRIVED, ATTRACTIVE, NO_WAY, STAYS_ON, STOPS
from simcore.model.records import Records

_MOST_ROUNDS = 8
_WALKING = 2.0  # a second on foot counts as so many
_WORST_ACCEPTED, _WORTH_MOVING = 1200.0, 600.0  # s more than the best


class Leg:
    """A call, and the way on to the next, in one period."""

    platform: int
    is_last: bool
    rate: float  # one over the mean wait
    running: float
    halting: float
    closed_for: float  # the way on
    skipped_for: float  # the call itself
    # For the destination at hand.
    cost: float
    stops: int
    after: float  # the cost that is left on getting off


class Node:
    place: int
    first_leg: int
    first_neighbour: int
    # For the destination at hand.
    waiting: float  # the cost of waiting here
    leaving: float  # of the best that one can do from here
    way: int


class Choices(NamedTuple):
    """What passengers can choose from in one period. `nodes` has one row more."""

    legs: Records[Leg]
    nodes: Records[Node]
    legs_by_platform: Ints
    neighbours: Ints  # the platforms within a walk of each node
    walks: NDArray[np.float32]
    reaches: Floats  # by place, the longest walk to it
    is_served: Bools
    platform_count: int
    change: float  # what a change counts as, beside its time
    reluctance: float  # to begin or end a journey at another stop
    may_walk_all: bool


class Strategies(NamedTuple):
    """One period of the guide's tables, and each node's costs for each destination."""

    ways: NDArray[np.int16]
    stays: Bools
    rides: NDArray[np.uint16]
    leaving: Floats
    waiting: Floats


@entry_point
def find_strategies(choices: Choices, found: Strategies) -> None:
    choices = by_reference(choices)
    for destination in range(len(choices.is_served)):
        _find_costs(choices, destination)
        for number in range(len(choices.nodes) - 1):
            node, cell = choices.nodes[number], (number, destination)
            found.ways[cell] = node.way
            found.stays[cell] = node.waiting <= node.leaving + _WORTH_MOVING
            found.leaving[cell], found.waiting[cell] = node.leaving, node.waiting
        for number in range(len(choices.legs)):
            found.rides[number, destination] = _ride(choices, choices.legs[number])


@kernel
def _find_costs(choices: Choices, destination: int) -> None:
    for number in range(len(choices.nodes)):
        choices.nodes[number].waiting = math.inf
    for number in range(choices.platform_count):
        _choose_way(choices, number, destination)
    for _ in range(_MOST_ROUNDS):
        _find_rides(choices)
        has_changed = False
        for number in range(choices.platform_count):
            has_changed |= _choose_trams(choices, number)
        if not has_changed:
            break
        for number in range(choices.platform_count):
            _choose_way(choices, number, destination)
    for number in range(choices.platform_count, len(choices.nodes) - 1):
        _choose_way(choices, number, destination)


@kernel
def _find_rides(choices: Choices) -> None:
    """From each call, the best stop to get off at. A closure wears off while they ride up to it."""
    held = 0.0
    for number in range(len(choices.legs) - 1, -1, -1):
        leg = choices.legs[number]
        if leg.is_last:
            leg.cost, leg.stops, leg.after = math.inf, 0, math.inf
            continue
        following = choices.legs[number + 1]
        cost = following.cost + following.halting
        leg.stops = following.stops + 1
        leg.after = following.after
        leaving = choices.nodes[following.platform].leaving
        if leaving + following.skipped_for <= cost:
            cost, leg.stops, leg.after = leaving + following.skipped_for, 1, leaving
            held = following.skipped_for
        relief = min(held, leg.running)
        leg.cost = leg.running + leg.closed_for + cost - relief
        held += leg.closed_for - relief


@kernel
def _choose_trams(choices: Choices, platform: int) -> bool:
    """A tram is attractive if it costs less than waiting does. Returns whether that cost fell."""
    node, end = choices.nodes[platform], choices.nodes[platform + 1].first_leg
    before = node.waiting
    while True:
        rate, total = 0.0, 1.0
        for row in range(node.first_leg, end):
            leg = choices.legs[choices.legs_by_platform[row]]
            if leg.cost < node.waiting:
                rate, total = rate + leg.rate, total + leg.rate * leg.cost
        if rate == 0.0 or total / rate > node.waiting - 0.5:
            return node.waiting < before
        node.waiting = total / rate


@kernel
def _choose_way(choices: Choices, number: int, destination: int) -> None:
    """Where to go from a platform after getting off, or from a place at the start."""
    node, is_start = choices.nodes[number], number >= choices.platform_count
    node.leaving, node.way = math.inf, NO_WAY
    walk = choices.walks[number, choices.platform_count + destination]
    if node.place == destination:
        node.leaving, node.way = 0.0, ARRIVED
        return
    if not is_start or choices.may_walk_all or not choices.is_served[destination]:
        reach = choices.reaches[destination]
    else:
        reach = 0.0 if choices.is_served[node.place] else choices.reaches[node.place]
    if walk <= reach:
        node.leaving, node.way = _WALKING * walk + choices.reluctance, ARRIVED
    for row in range(node.first_neighbour, choices.nodes[number + 1].first_neighbour):
        platform = choices.neighbours[row]
        other = choices.nodes[platform]
        cost = _WALKING * choices.walks[number, platform] + other.waiting
        cost += choices.reluctance * (other.place != node.place) if is_start else choices.change
        if cost < node.leaving:
            node.leaving, node.way = cost, platform


@kernel
def _ride(choices: Choices, leg: Leg) -> int:
    if leg.cost == math.inf:
        return 0
    node, ride = choices.nodes[leg.platform], min(leg.stops, STOPS)
    if node.way != ARRIVED or node.leaving > 0.0:
        ride |= ATTRACTIVE * (leg.cost < node.waiting)
        ride |= ACCEPTABLE * (
            leg.after < node.waiting and leg.cost < node.waiting + _WORST_ACCEPTED
        )
    return ride | STAYS_ON * (leg.cost + leg.halting < node.leaving)
