"""Once a second, cars limit how far and how fast each tram may go, and halting trams block cars.

A tram that meets neither a car nor a red light gets no limit, and runs as it would with no roads.
Only a halt or a layover holds up cars. That ends by itself, so the two never wait for each other.
"""

import math

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.event_queue import event_time
from simcore.engine.kinematics import NEAR, braking_distance, position_at, speed_at
from simcore.engine.restraining import restrain
from simcore.engine.state import HALTING, RUNNING, STANDING, State
from simcore.inputs.roads.content import CAR_SPACE
from simcore.model.layout import Course, Model
from simcore.model.records import NONE
from simcore.model.road_layout import RoadModel
from simcore.road.lights import ask_for_green
from simcore.road.state import Mark, Traffic, Tram
from simcore.road.throughput import traffic_speed

_CRAWL = 1.5  # m/s; slower traffic is a queue, which a tram stands in
_DETECTION = 150.0  # m before a light, from where a tram asks for priority
_DOORS_CLOSING = 8.0  # s before the end of a halt, from when it asks for priority


@subroutine
def meet_traffic(model: Model, state: State, road: RoadModel, traffic: Traffic) -> None:
    for number in range(len(model.movements)):
        if RUNNING <= state.movements[number].phase <= HALTING:
            _meet(model, state, road, traffic, number)
        elif state.movements[number].phase == STANDING:
            _lay_over(state, road, traffic, number)


@kernel
def _meet(model: Model, state: State, road: RoadModel, traffic: Traffic, number: int) -> None:
    movement, tram, now = state.movements[number], traffic.trams[number], traffic.clock[0].second
    course = model.courses[movement.course]
    front, speed = position_at(movement, now), max(speed_at(movement, now), 0.0)
    if tram.course != movement.course:
        _find_rows(road, tram, movement.course, front)
    asks_to = min(front + _DETECTION, _next_stop(model, state, number, now + _DOORS_CLOSING))
    _ask_for_priority(road, traffic, tram, front - course.length, asks_to)

    stopping_point = front + braking_distance(speed, course.braking)
    gain = (speed + course.acceleration) * (1.0 + course.acceleration / course.braking)
    reach = min(stopping_point + gain, _next_stop(model, state, number, now + 1.0) + NEAR)
    red = _red_light(road, traffic, tram, course, front, speed, reach)
    tail = _join_queues(road, traffic, tram, front, min(reach, red))
    pace = _pace(road, traffic, tram, course, front, speed)
    if movement.phase == HALTING:
        _hold_up_cars(road, traffic, tram, front)
    restrain(state, number, max(min(red, tail), stopping_point), pace, now)


@kernel
def _lay_over(state: State, road: RoadModel, traffic: Traffic, number: int) -> None:
    movement, tram = state.movements[number], traffic.trams[number]
    if tram.course != movement.course:
        _find_rows(road, tram, movement.course, movement.position)
    _join_queues(road, traffic, tram, movement.position, movement.position)
    _hold_up_cars(road, traffic, tram, movement.position)


@kernel
def _find_rows(road: RoadModel, tram: Tram, course: int, front: float) -> None:
    first = road.courses[course]
    tram.course, tram.place = course, NONE
    tram.street, tram.stop_line = first.first_street, first.first_stop_line
    while road.streets[tram.street].end < front:
        tram.street += 1


@kernel
def _next_stop(model: Model, state: State, number: int, time: float) -> float:
    """The position of the stop that the tram will head for, or halt at, by `time`."""
    movement = state.movements[number]
    goes_on = movement.call < model.courses[movement.course].last_call and not movement.has_halted
    leaves = movement.phase == HALTING and event_time(state, number) <= time
    return model.calls[movement.call + (goes_on and leaves)].position


@kernel
def _ask_for_priority(
    road: RoadModel, traffic: Traffic, tram: Tram, tail: float, up_to: float
) -> None:
    while road.stop_lines[tram.stop_line].position < tail:
        tram.stop_line += 1
    row = tram.stop_line
    while road.stop_lines[row].position < up_to - NEAR:
        line = road.stop_lines[row]
        if road.junctions[line.junction].has_priority:
            ask_for_green(traffic, line.junction, line.light)
        row += 1


@kernel
def _red_light(
    road: RoadModel,
    traffic: Traffic,
    tram: Tram,
    course: Course,
    front: float,
    speed: float,
    reach: float,
) -> float:
    """The first stop line that it can stop at, and whose light will be red when it gets there."""
    row, stopping_point = tram.stop_line, front + braking_distance(speed, course.braking)
    while road.stop_lines[row].position <= reach:
        line = road.stop_lines[row]
        metres = max(line.position - front, 0.0)
        takes = metres / max(speed, math.sqrt(0.5 * course.acceleration * metres), NEAR)
        is_red = traffic.lamps[line.light].green_until <= traffic.clock[0].second + takes
        if is_red and stopping_point <= line.position + NEAR:
            return line.position
        row += 1
    return math.inf


@kernel
def _join_queues(
    road: RoadModel, traffic: Traffic, tram: Tram, front: float, reach: float
) -> float:
    """Queues the tram in each street within reach. Returns where the cars ahead of it end."""
    tail = math.inf
    tram.cars_ahead = 0
    while tram.place != NONE or road.streets[tram.street].start < reach:
        street = road.streets[tram.street]
        section, queue = road.sections[street.section], traffic.queues[street.section]
        if tram.place == NONE:
            share = (street.section_end - max(street.start, front)) / section.length
            tram.place = queue.passed + round(queue.count * min(max(share, 0.0), 1.0))
        tram.cars_ahead = max(tram.place - queue.passed, 0)
        queue_end = street.section_end - tram.cars_ahead * CAR_SPACE / section.lanes
        if tram.cars_ahead > 0 and queue_end < street.end:
            tail = queue_end
            if tail <= reach:
                mark = _mark(traffic, street.section)
                mark.waiting_tram = max(mark.waiting_tram, tram.place)
            break
        if front <= street.end and road.streets[tram.street + 1].start >= reach:
            break
        tram.street, tram.place, tram.cars_ahead = tram.street + 1, NONE, 0
    return tail if tail <= reach else math.inf


@kernel
def _pace(
    road: RoadModel, traffic: Traffic, tram: Tram, course: Course, front: float, speed: float
) -> float:
    """The speed of the cars ahead. Before their street, one from which it can brake to that."""
    if tram.cars_ahead == 0:
        return math.inf
    street = road.streets[tram.street]
    section, queue = road.sections[street.section], traffic.queues[street.section]
    theirs = max(traffic_speed(section, queue, tram.cars_ahead), _CRAWL)
    room = max(street.start - (front + speed + course.acceleration), 0.0)
    return math.sqrt(theirs * theirs + 2.0 * course.braking * room)


@kernel
def _hold_up_cars(road: RoadModel, traffic: Traffic, tram: Tram, front: float) -> None:
    row = tram.street
    while row > road.courses[tram.course].first_street and road.streets[row].start >= front:
        row -= 1
    street = road.streets[row]
    if street.start < front <= street.end + NEAR:
        queue = traffic.queues[street.section]
        place = queue.passed + (tram.cars_ahead if row == tram.street else 0)
        mark = _mark(traffic, street.section)
        mark.halting_tram = place if mark.halting_tram == NONE else min(mark.halting_tram, place)


@kernel
def _mark(traffic: Traffic, section: int) -> Mark:
    mark, second = traffic.marks[section], traffic.clock[0].second
    if mark.second != second:
        mark.second, mark.halting_tram, mark.waiting_tram = second, NONE, NONE
    return mark
