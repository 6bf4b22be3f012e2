"""The paper's algorithm "Traffic": no event list, and each iteration draws its event afresh.

The paper's clock steps evenly. Here each second has a Poisson number of iterations, evenly spread.
That is the same for a city, and keeps inputs and time averages exact for a few sections too.
"""

from simcore.clock import DAY
from simcore.engine.compiling import entry_point, subroutine
from simcore.engine.randomness import mix, poisson, uniform
from simcore.engine.references import by_reference
from simcore.model.road_layout import RoadModel
from simcore.road.lights import switch_lights
from simcore.road.moving import try_to_enter, try_to_leave
from simcore.road.state import Traffic


@entry_point
def advance_cars(road: RoadModel, traffic: Traffic, until: float) -> None:
    road, traffic = by_reference(road), by_reference(traffic)
    while traffic.clock[0].second < until:
        switch_lights(road, traffic)
        run_second(road, traffic)


@subroutine
def run_second(road: RoadModel, traffic: Traffic) -> None:
    clock, clock_rate = traffic.clock[0], road.classes[len(road.classes) - 1].start
    key = mix(clock.key, clock.second + int(7 * DAY))  # a warm-up may start before midnight
    count = round(poisson(clock_rate, mix(key, -1)))
    step = 1.0 / (count + 1)
    for iteration in range(count):
        # One draw gives the class, its member, and the level that the member's rate must exceed.
        drawn, index = uniform(key, iteration) * clock_rate, 0
        while index + 2 < len(road.classes) and road.classes[index + 1].start <= drawn:
            index += 1
        kind = road.classes[index]
        rank = min(int((drawn - kind.start) / kind.rate), kind.member_count - 1)
        number = road.members[kind.first_member + rank].number
        level, now = drawn - kind.start - rank * kind.rate, clock.second + (iteration + 1) * step
        if kind.has_sources:
            try_to_enter(road, traffic, number, level, now)
        else:
            try_to_leave(road, traffic, number, level, now, mix(key, iteration))
    clock.iterations += count
    clock.second += 1
