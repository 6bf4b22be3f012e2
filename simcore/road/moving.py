"""The two events: a vehicle enters the network, or tries to leave its section."""

from simcore.clock import DAY
from simcore.engine.compiling import kernel
from simcore.engine.randomness import uniform
from simcore.model.records import NONE
from simcore.model.road_layout import ALWAYS, WHEN_FULL, RoadModel, Section, Way
from simcore.road.state import Traffic
from simcore.road.throughput import leaving_rate

_WHO, _WHERE, _GAP = range(3)  # the draws of one event


@kernel
def try_to_enter(road: RoadModel, traffic: Traffic, number: int, level: float, now: float) -> None:
    """The event happens if the source's present rate is above `level`."""
    source, clock = road.sources[number], traffic.clock[0]
    period = source.first_period
    while road.periods[period].until <= now % DAY:
        period += 1
    if level >= source.peak_rate * road.periods[period].share:
        return
    if _has_room(road, traffic, source.section, source.vehicle):
        _join(road, traffic, source.section, source.vehicle, now)
        clock.entered += 1
    else:
        clock.turned_away += 1


@kernel
def try_to_leave(
    road: RoadModel, traffic: Traffic, number: int, level: float, now: float, key: int
) -> None:
    """The event happens if the section's rate is above `level`, and nothing is in the way."""
    queue, clock = traffic.queues[number], traffic.clock[0]
    if queue.count == 0:
        return
    section = road.sections[number]
    waits_in = _pick_vehicle(traffic, section, int(uniform(key, _WHO) * queue.count))
    vehicle = road.ways[waits_in].vehicle
    if level >= leaving_rate(section, queue, road.vehicles[vehicle], clock.second):
        return
    undecided, chosen = section.first_way + vehicle * section.way_count, waits_in
    if chosen == undecided:
        chosen = _choose_way(road, traffic, undecided, section.way_count, uniform(key, _WHERE))
    way = road.ways[chosen]
    traffic.waiting[waits_in].count -= 1
    if not _may_go(road, traffic, way, now, uniform(key, _GAP)):
        traffic.waiting[undecided if road.choose_again == ALWAYS else chosen].count += 1
    elif way.to != NONE and not _has_room(road, traffic, way.to, vehicle):
        gives_up = road.choose_again <= WHEN_FULL or way.to >= road.road_count
        traffic.waiting[undecided if gives_up else chosen].count += 1
    else:
        _count(road, traffic, number, vehicle, -1, now)
        queue.passed += 1
        if way.to == NONE:
            clock.left += 1
        else:
            _join(road, traffic, way.to, vehicle, now)


@kernel
def _pick_vehicle(traffic: Traffic, section: Section, rank: int) -> int:
    """Returns the way that it waits in."""
    way = int(section.first_way)
    while rank >= traffic.waiting[way].count:
        rank -= traffic.waiting[way].count
        way += 1
    return way


@kernel
def _choose_way(road: RoadModel, traffic: Traffic, undecided: int, count: int, draw: float) -> int:
    if road.sway > 0.0:
        total = 0.0
        for number in range(undecided + 1, undecided + count):
            total += _weight(road, traffic, road.ways[number])
        draw *= total
    chosen = undecided
    for number in range(undecided + 1, undecided + count):
        weight = _weight(road, traffic, road.ways[number])
        chosen = number if weight > 0.0 and draw >= 0.0 else chosen
        draw -= weight
    return chosen


@kernel
def _weight(road: RoadModel, traffic: Traffic, way: Way) -> float:
    """Never nothing, so that a way remains when all are full."""
    if road.sway == 0.0 or way.to == NONE:
        return float(way.chance)
    return way.chance * max(1.0 - road.sway * _occupancy(road, traffic, way.to), 1e-6)


@kernel
def _may_go(road: RoadModel, traffic: Traffic, way: Way, now: float, draw: float) -> bool:
    """Giving way costs a quarter of the tries for each third of the rival that is taken."""
    if way.light != NONE and traffic.lamps[way.light].green_until <= now:
        return False
    if way.rival == NONE or draw < 0.25:
        return True
    fullest = _occupancy(road, traffic, way.rival)
    if way.other_rival != NONE:
        fullest = max(fullest, _occupancy(road, traffic, way.other_rival))
    return fullest <= (3 - int(4.0 * draw)) / 3.0


@kernel
def _occupancy(road: RoadModel, traffic: Traffic, number: int) -> float:
    return traffic.queues[number].load / road.sections[number].room


@kernel
def _has_room(road: RoadModel, traffic: Traffic, number: int, vehicle: int) -> bool:
    """An empty section takes any vehicle, however long."""
    load = traffic.queues[number].load
    return load + road.vehicles[vehicle].load <= road.sections[number].room or load == 0


@kernel
def _join(road: RoadModel, traffic: Traffic, number: int, vehicle: int, now: float) -> None:
    section = road.sections[number]
    traffic.waiting[section.first_way + vehicle * section.way_count].count += 1
    _count(road, traffic, number, vehicle, 1, now)


@kernel
def _count(
    road: RoadModel, traffic: Traffic, number: int, vehicle: int, change: int, now: float
) -> None:
    queue, load = traffic.queues[number], change * road.vehicles[vehicle].load
    queue.count += change
    queue.load += load
    queue.vehicle_seconds -= change * now
    queue.load_seconds -= load * now
