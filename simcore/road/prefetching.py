"""Fetches ahead what the next iterations will read. It changes no result.

A large city does not fit the processor's cache, and its sections are drawn at random. Waiting for
each in turn takes several times as long as the work.
"""

from simcore.compiling.instructions import fetch
from simcore.compiling.kernels import kernel
from simcore.model.road_layout import RoadModel
from simcore.road.state import DRAWS_KEPT, Draw, Traffic
from simcore.road.throughput import may_leave

_STAGE = 8  # iterations in which a row arrives
AHEAD = 4 * _STAGE


@kernel
def draw_of(traffic: Traffic, iteration: int) -> Draw:
    return traffic.draws[iteration & (DRAWS_KEPT - 1)]


@kernel
def look_up_member(road: RoadModel, traffic: Traffic, latest: int) -> None:
    fetch(road.members, draw_of(traffic, latest).member)
    draw = draw_of(traffic, latest - _STAGE)
    draw.number = road.members[draw.member].number


@kernel
def fetch_ahead(road: RoadModel, traffic: Traffic, latest: int) -> None:
    """Prefetches in three stages, each using the rows of the one before, without branching.

    It guesses that the vehicle is of the first type, and takes one of the first three ways.
    """
    draw = draw_of(traffic, latest - _STAGE)
    fetch(road.sections, draw.number)
    fetch(traffic.queues, draw.number)

    draw = draw_of(traffic, latest - 2 * _STAGE)
    number = 0 if draw.is_source else draw.number
    section = road.sections[number]
    is_likely = may_leave(section, traffic.queues[number], draw.level)
    draw.last_way = is_likely * (section.first_way + section.way_count - 1)
    draw.first_way = min(section.first_way + 1, draw.last_way)
    fetch(traffic.waiting, draw.first_way - 1)
    fetch(road.ways, draw.first_way)
    fetch(road.ways, draw.last_way)

    draw = draw_of(traffic, latest - 3 * _STAGE)
    first, second = draw.first_way, min(draw.first_way + 1, draw.last_way)
    rest = draw.where - road.ways[first].chance
    way = road.ways[min(first + (rest >= 0.0) + (rest >= road.ways[second].chance), draw.last_way)]
    fetch(traffic.queues, way.to)
    fetch(traffic.queues, way.rival)
    fetch(traffic.waiting, way.joins)
