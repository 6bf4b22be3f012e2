"""The paper's algorithm "Traffic": no event list, and each iteration draws its event afresh.

The paper's clock steps evenly. Here each second has a Poisson number of iterations, evenly spread.
That is the same for a city, and keeps inputs and time averages exact for a few sections too.
"""

from simcore.clock import DAY
from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import entry_point, kernel, subroutine
from simcore.engine.randomness import mix, poisson, uniform
from simcore.model.road_layout import RoadModel
from simcore.road.lights import switch_lights
from simcore.road.moving import try_to_enter, try_to_leave
from simcore.road.prefetching import AHEAD, draw_of, fetch_ahead, look_up_member
from simcore.road.state import Draw, Traffic

_STEPS = 1 << 30  # of a draw that shares its random number with others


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
    for latest in range(count + AHEAD):
        _draw(road, draw_of(traffic, latest), clock_rate, key, latest)
        look_up_member(road, traffic, latest)
        if road.is_large:
            fetch_ahead(road, traffic, latest)
        iteration = latest - AHEAD
        draw, now = draw_of(traffic, iteration), clock.second + (iteration + 1) * step
        if iteration >= 0 and draw.is_source:
            try_to_enter(road, traffic, draw, now)
        elif iteration >= 0:
            try_to_leave(road, traffic, draw, now)
    clock.iterations += count
    clock.second += 1


@kernel
def _draw(road: RoadModel, draw: Draw, clock_rate: float, key: int, iteration: int) -> None:
    """Draws a rate class, a section or source in it, and the level its rate must exceed."""
    drawn, index = uniform(key, 2 * iteration) * clock_rate, 0
    while index + 2 < len(road.classes) and road.classes[index + 1].start <= drawn:
        index += 1
    kind = road.classes[index]
    rank = min(int((drawn - kind.start) / kind.rate), kind.member_count - 1)
    draw.member, draw.is_source = kind.first_member + rank, kind.has_sources
    draw.level = drawn - kind.start - rank * kind.rate
    bits = mix(key, 2 * iteration + 1)
    draw.who, draw.where = (bits % _STEPS) / _STEPS, (bits // _STEPS % _STEPS) / _STEPS
    draw.thirds = bits // (_STEPS * _STEPS) % 4
