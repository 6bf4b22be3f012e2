"""Lays out the movements, each with its place in its vehicle's day."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, partial

import numpy as np

from simcore.inputs.tables.variation import NO_ENTRY_DELAY
from simcore.model import layout
from simcore.model.course_plans import CoursePlan
from simcore.model.inputs import ModelInputs
from simcore.model.records import NONE, Records, records, records_from
from simcore.model.variates import Variates
from simcore.model.visits import key_of
from simcore.operations.day_plan import DayPlan
from simcore.operations.movements import Movement

# An empty run follows trams that halt, so it sets off earlier than free running would need.
_SLOWER, _SPARE = 1.3, 30.0
_SHORT_RUN = 60.0  # s; anything shorter is a move within the terminus


def lay_out_movements(
    day: DayPlan,
    inputs: ModelInputs,
    movements: Sequence[Movement],
    courses: Sequence[int],
    off_track_courses: Mapping[Movement, int],
    plans: Sequence[CoursePlan],
    first_sequels: Mapping[Movement, int],
    variates: Variates,
) -> Records[layout.Movement]:
    first_visits, reversing = day.timetable.first_visits(), inputs.operation.reversing_time
    numbers = {movement: number for number, movement in enumerate(movements)}
    nexts = {movement.previous: number for movement, number in numbers.items()}

    def lead_time(movement: Movement) -> float:
        seconds = plans[courses[numbers[movement]]].lead_time
        if movement.path.visits or movement not in nexts:
            return seconds
        following = movements[nexts[movement]]
        return seconds + reversing * following.reverses + lead_time(following)

    rows, parts = [], inputs.entry_delays.day_parts
    latest_on: dict[int, int] = {}
    first_awaited = 0
    entry_delay = cache(partial(inputs.entry_delays.lookup, default=NO_ENTRY_DELAY))
    times = np.array([movement.stint.departure for movement in movements])
    for movement, course, part in zip(movements, courses, parts.of(times).tolist(), strict=True):
        stint, lead = movement.stint, lead_time(movement)
        is_empty_run = movement.starts_in_place or not movement.path.visits or movement.leaves_depot
        if is_empty_run and lead > _SHORT_RUN:
            lead = _SLOWER * lead + _SPARE
        first_stop = day.network.stop_map.resolve(stint.path.stops[0])
        delay = entry_delay(stint.trip.line, first_stop, at=parts.starts[part])
        towards = 0 if movement.path.visits else stint.path.visits[-movement.is_to_depot]
        rows.append(
            {
                "course": course,
                "first_visit": first_visits[stint.number] + towards,
                "key": key_of(stint.trip.name),
                "entry_delay_chance": delay.probability,
                "entry_delay": variates.number(delay.distribution),
                "departure": movement.departure,
                "lead_time": math.inf if movement.sets_off_at_once else lead,
                "previous": numbers[movement.previous] if movement.previous else NONE,
                "next": nexts.get(movement, NONE),
                "twin": latest_on.get(course, NONE),
                "starts_in_place": movement.starts_in_place,
                "pause": reversing * movement.reverses,
                "layover": movement.layover,
                "turn_round": movement.turn_round,
                "is_interrupted": movement.is_interrupted,
                "first_sequel": first_sequels.get(movement, NONE),
                "first_awaited": first_awaited,
                "end_awaited": (first_awaited := first_awaited + len(movement.awaited)),
                "off_track_course": off_track_courses.get(movement, NONE),
                "weight": stint.vehicle.weight,
            }
        )
        latest_on[course] = numbers[movement]
    return records_from(layout.Movement, rows)


def lay_out_awaited(day: DayPlan, movements: Sequence[Movement]) -> Records[layout.Awaited]:
    awaited = [each for movement in movements for each in movement.awaited]
    first_visits = day.timetable.first_visits() if awaited else []
    numbers = {m.stint: n for n, m in enumerate(movements) if m.path.visits} if awaited else {}
    return records(
        layout.Awaited,
        len(awaited),
        visit=[first_visits[each.stint.number] + each.call for each in awaited],
        sent_off=[numbers[each.stint] if each.if_sent_off else NONE for each in awaited],
    )
