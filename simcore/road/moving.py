"""The two events: a vehicle enters the network, or tries to leave its section."""

from simcore.clock import DAY
from simcore.compiling.kernels import kernel
from simcore.model.records import NONE
from simcore.model.road_layout import ALWAYS, WHEN_FULL, RoadModel, Section, Way
from simcore.road.state import Draw, Traffic
from simcore.road.throughput import best_rate, leaving_rate, may_leave, rate_with_trams


@kernel
def try_to_enter(road: RoadModel, traffic: Traffic, draw: Draw, now: float) -> None:
    """A vehicle enters if the source's present rate is above `draw.level`."""
    source, clock = road.sources[draw.number], traffic.clock[0]
    period = source.first_period
    while road.periods[period].until <= now % DAY:
        period += 1
    if draw.level >= source.peak_rate * road.periods[period].share:
        return
    if _has_room(road, traffic, source.section, source.vehicle):
        section = road.sections[source.section]
        traffic.waiting[section.first_way + source.vehicle * road.ways_of_a_type].count += 1
        _count(road, traffic, source.section, source.vehicle, 1, now)
        clock.entered += 1
    else:
        clock.turned_away += 1


@kernel
def try_to_leave(road: RoadModel, traffic: Traffic, draw: Draw, now: float) -> None:
    """A vehicle leaves if the section's rate is above `draw.level` and its way is clear."""
    number, level = draw.number, draw.level
    queue, clock = traffic.queues[number], traffic.clock[0]
    if queue.count == 0:
        return
    section = road.sections[number]
    has_trams = len(traffic.marks) > 0 and traffic.marks[number].second == clock.second
    standing = _join_stop_line(road, traffic, section, draw) if section.has_stop_line else 0
    if not (standing or has_trams or may_leave(section, queue, level)):
        return
    rank = int(draw.who * (standing or queue.count))
    vehicle, waits_in = _pick_vehicle(road, traffic, section, rank, standing > 0)
    kind = road.vehicles[vehicle]
    rate = (
        best_rate(section, queue, kind)
        if standing
        else leaving_rate(section, queue, kind, queue.count)
    )
    if has_trams:
        rate = rate_with_trams(section, queue, kind, traffic.marks[number], rate)
    if level >= rate:
        return
    undecided, chosen = section.first_way + vehicle * road.ways_of_a_type, waits_in
    if chosen == undecided:
        chosen = _choose_way(road, traffic, undecided, section.way_count, draw.where)
    way = road.ways[chosen]
    # From here on it adds 0 or 1 in place of branching, as random branches are mispredicted.
    may_go = _may_go(traffic, way, now, draw.thirds)
    moves = may_go & (way.to == NONE or _has_room(road, traffic, way.to, vehicle))
    gives_up = (road.choose_again == ALWAYS) | may_go & (
        (road.choose_again == WHEN_FULL) | (way.to >= road.road_count)
    )
    traffic.waiting[waits_in].count -= 1
    traffic.waiting[undecided if gives_up else chosen].count += 1 - moves
    _count(road, traffic, number, vehicle, -int(moves), now)
    queue.passed += moves
    if way.to == NONE:
        clock.left += moves
    else:
        traffic.waiting[way.joins].count += moves
        _count(road, traffic, way.to, vehicle, int(moves), now)


@kernel
def _join_stop_line(road: RoadModel, traffic: Traffic, section: Section, draw: Draw) -> int:
    """May move a vehicle up to the stop line, where it picks a way. Returns how many wait."""
    queue, moving = traffic.queues[draw.number], 0
    for vehicle in range(len(road.vehicles)):
        moving += traffic.waiting[section.first_way + vehicle * road.ways_of_a_type].count
    if 0 < moving < queue.count:
        rank, vehicle, undecided = int(draw.who * moving), 0, int(section.first_way)
        while rank >= traffic.waiting[undecided].count:
            rank -= traffic.waiting[undecided].count
            vehicle, undecided = vehicle + 1, undecided + road.ways_of_a_type
        if draw.level < leaving_rate(section, queue, road.vehicles[vehicle], moving):
            chosen = _choose_way(road, traffic, undecided, section.way_count, draw.where)
            traffic.waiting[undecided].count -= 1
            traffic.waiting[chosen].count += 1
            moving -= 1
    return queue.count - moving


@kernel
def _pick_vehicle(
    road: RoadModel, traffic: Traffic, section: Section, rank: int, has_chosen: bool
) -> tuple[int, int]:
    """The type and the way of the vehicle at `rank`, among all or those that chose a way."""
    vehicle, way = 0, section.first_way + int(has_chosen)
    while rank >= traffic.waiting[way].count:
        rank -= traffic.waiting[way].count
        way += 1
        if way == section.first_way + vehicle * road.ways_of_a_type + section.way_count:
            vehicle += 1
            way = section.first_way + vehicle * road.ways_of_a_type + int(has_chosen)
    return vehicle, way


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
    """The weight of choosing this way. It stays above 0, so a way remains when all are full."""
    if road.sway == 0.0 or way.to == NONE:
        return float(way.chance)
    return way.chance * max(1.0 - road.sway * _occupancy(traffic, way.to), 1e-6)


@kernel
def _may_go(traffic: Traffic, way: Way, now: float, thirds: int) -> bool:
    """Whether its light and rivals let it go. Each third of a rival's room in use blocks 25%."""
    if way.light != NONE and traffic.lamps[way.light].green_until <= now:
        return False
    return _is_clear(traffic, way.rival, thirds) & _is_clear(traffic, way.other_rival, thirds)


@kernel
def _is_clear(traffic: Traffic, rival: int, thirds: int) -> bool:
    queue = traffic.queues[max(rival, 0)]
    return (rival == NONE) | (thirds == 3) | (3 * queue.load <= thirds * queue.room)


@kernel
def _occupancy(traffic: Traffic, number: int) -> float:
    return traffic.queues[number].load / traffic.queues[number].room


@kernel
def _has_room(road: RoadModel, traffic: Traffic, number: int, vehicle: int) -> bool:
    """An empty section takes any vehicle, however long."""
    queue = traffic.queues[number]
    return (queue.load + road.vehicles[vehicle].load <= queue.room) | (queue.load == 0)


@kernel
def _count(
    road: RoadModel, traffic: Traffic, number: int, vehicle: int, change: int, now: float
) -> None:
    queue, load = traffic.queues[number], change * road.vehicles[vehicle].load
    queue.count += change
    queue.load += load
    queue.vehicle_seconds -= change * now
    queue.load_seconds -= load * now
