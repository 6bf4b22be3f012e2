"""The lights of road junctions: a fixed plan, which gives way to trams that have priority.

A tram's light stays green a little longer, or turns green once the other traffic has had its
shortest time. The lights that conflict with it are red meanwhile.
"""

import math

from simcore.compiling.kernels import kernel, subroutine
from simcore.model.records import NONE
from simcore.model.road_layout import Junction, Light, RoadModel
from simcore.road.state import Controller, Traffic

INTERGREEN = 3.0  # s of red for all, around a green time out of turn


@subroutine
def switch_lights(road: RoadModel, traffic: Traffic) -> None:
    now = traffic.clock[0].second
    for number in range(len(road.junctions)):
        controller = traffic.controllers[number]
        if now >= controller.changes_at:
            junction = road.junctions[number]
            if controller.favoured != NONE:
                _end_priority(traffic, controller, now)
            if controller.favoured == NONE and junction.has_priority:
                _begin_priority(road, traffic, junction, controller, now)
            _show(road, traffic, junction, controller, now)


@kernel
def ask_for_green(traffic: Traffic, junction: int, light: int) -> None:
    """Requests priority. A tram repeats this every second until it has passed."""
    traffic.lamps[light].asked_in = traffic.clock[0].second
    traffic.controllers[junction].changes_at = -math.inf


@kernel
def _begin_priority(
    road: RoadModel, traffic: Traffic, junction: Junction, controller: Controller, now: int
) -> None:
    for number in range(junction.first_light, junction.end_light):
        light = road.lights[number]
        if traffic.lamps[number].asked_in == now - 1 and light.green < light.cycle:
            end = _latest_start(light, now) + light.green
            if now < end:
                controller.since = now
            elif now >= max(end, controller.until) + road.shortest_red:
                controller.since, end = now + INTERGREEN, end + light.cycle
            else:
                continue
            controller.favoured, controller.until = number, end + road.longest_extension
            return


@kernel
def _end_priority(traffic: Traffic, controller: Controller, now: int) -> None:
    if traffic.lamps[controller.favoured].asked_in < now - 1:
        controller.until = min(controller.until, now)
    if now >= controller.until + INTERGREEN:
        controller.favoured = NONE


@kernel
def _show(
    road: RoadModel, traffic: Traffic, junction: Junction, controller: Controller, now: int
) -> None:
    controller.changes_at = math.inf if controller.favoured == NONE else now
    for number in range(junction.first_light, junction.end_light):
        light, lamp = road.lights[number], traffic.lamps[number]
        if lamp.is_commanded:
            continue
        start = _latest_start(light, now)
        lamp.green_until = start + light.green if light.green < light.cycle else math.inf
        controller.changes_at = min(controller.changes_at, start + light.cycle)
        if number == controller.favoured:
            if now >= controller.since:
                lamp.green_until = max(lamp.green_until, controller.until)
        elif controller.favoured != NONE and _conflict(light, road.lights[controller.favoured]):
            lamp.green_until = -math.inf


@kernel
def _latest_start(light: Light, now: int) -> float:
    return now - (now - light.start) % light.cycle


@kernel
def _conflict(one: Light, other: Light) -> bool:
    """Whether the plan never shows the two lights green together."""
    after = (other.start - one.start) % one.cycle
    return after >= one.green and after + other.green <= one.cycle
