"""When a run arrived at each stop and left it, from the fixes on either side.

A vehicle brakes to rest and gathers speed along known curves. Each second at which it might have
arrived is weighed by how well its curve passes through the fixes, and the mean is taken. Leaving is
the same, backwards. To interpolate instead would count the braking as halting, or lose the halt.
"""

import math

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.engine.compiling import entry_point, kernel, subroutine
from simcore.observed.positions.courses import Courses
from simcore.observed.positions.following import Followed
from simcore.observed.positions.habits import Habits

NO_HALT = 5.0  # s, which a vehicle that only slows down may seem to stand for

_ARRIVING, _LEAVING = 1, -1  # the way through the fixes that leads to the stop
_FURTHEST = 40  # s of driving from a fix to a time that is given
_LONG_GAP = 90.0  # s
_UNEVEN_DRIVING = 0.15  # of the distance from the stop
_PLATFORM, _PAST_THE_PLATFORM = 35.0, 70.0  # m to either side of the usual stand
_TERMINUS, _CREEPING = 150.0, 0.8  # m past the first stop, and m/s
_BATCH = 5000  # runs


def time_calls(courses: Courses, habits: Habits, times: Floats, followed: Followed) -> Floats:
    """A row for each call of each run's course: its arrival, its departure, and a last start.

    That is when the vehicle left for good, if it stood again just past its first stop.
    """
    bounds = np.append(np.flatnonzero(followed.begins), len(followed.begins))
    course = followed.courses[bounds[:-1]]
    calls = np.column_stack([courses.first_calls[course], courses.first_calls[course + 1]])
    rows = np.cumsum([0, *np.diff(calls).ravel()])
    found = np.full((rows[-1], 3), np.nan)
    for first in range(0, len(course), _BATCH):
        own = bounds[first : first + _BATCH + 1]
        fixes = slice(own[0], own[-1])
        seen = times[followed.fixes[fixes]], followed.metres[fixes].astype(float)
        _time_runs(habits, *seen, own - own[0], calls[first:], found[rows[first] :])
    return found


@kernel
def _distance(curve: Floats, seconds: float) -> float:
    if seconds <= 0.0:
        return 0.0
    whole = min(int(seconds), len(curve) - 2)
    return float(curve[whole] + (seconds - whole) * (curve[whole + 1] - curve[whole]))


@subroutine
def _event(
    habits: Habits, time: Floats, metres: Floats, call: int, place: float, way: int, room: float
) -> float:
    """NaN if the fixes do not tell. `room` is the way to the next stop out, negative at an end."""
    zone, count = 3.0 * habits.noise, len(time)
    side = 0 if way == _ARRIVING else 1
    curve, beyond = habits.curves[call, side], habits.curves[call, 1 - side]
    clear = 0 if way == _ARRIVING else count - 1  # the last fix that is surely short of the stop
    if way * (place - metres[clear]) <= zone:
        return math.nan
    while 0 <= clear + way < count and way * (place - metres[clear + way]) > zone:
        clear += way
    short, latest = way * (place - metres[clear]), len(curve) - 1.0
    is_far = short > curve[_FURTHEST] or short > abs(room) - zone
    if 0 <= clear + way < count:
        gap = way * (time[clear + way] - time[clear])
        is_lost = gap > _LONG_GAP and way * (metres[clear + way] - place) > beyond[_FURTHEST]
        if is_lost or (is_far and gap > _FURTHEST):
            return math.nan
    elif room > 0 or is_far or short > _distance(curve, habits.interval + 5.0) + zone:
        return math.nan  # only at the end of its trip does a vehicle vanish as it arrives
    total = weighted = 0.0
    for step in range(int(latest)):
        seconds, fix, weight = step + 0.5, clear, 1.0
        while 0 <= fix < count and way * (time[fix] - time[clear]) < latest:
            left = seconds - way * (time[fix] - time[clear])
            short, expected = way * (place - metres[fix]), _distance(curve, left)
            if short < -zone:  # it has gone on, so it was at the stop before now
                weight /= 1.0 + max(left, 0.0) ** 4
                break
            variance = habits.noise**2 + (_UNEVEN_DRIVING * expected) ** 2
            misfit = 1.0 + (short - expected) ** 2 / variance / 8.0  # with long tails
            weight *= habits.noise / (math.sqrt(variance) * misfit**4)
            fix += way
        total, weighted = total + weight, weighted + weight * seconds
    return float(time[clear] + way * weighted / total) if total > 0.0 else math.nan


@subroutine
def _stand(
    habits: Habits, time: Floats, metres: Floats, low: float, high: float, way: int
) -> float:
    """The first place from `low` to `high` at which the vehicle stood or crept, or the last."""
    count, stir, least = len(time), 2.5 * habits.noise, habits.shortest_stand
    for turn in range(count):
        fix = other = turn if way == _ARRIVING else count - 1 - turn
        if not low - stir <= metres[fix] <= high + stir:
            continue
        while 0 <= other + way < count and abs(time[other] - time[fix]) < least:
            other += way
        seconds, middle = abs(time[other] - time[fix]), (metres[other] + metres[fix]) / 2
        is_still = abs(metres[other] - metres[fix]) < max(stir, min(_CREEPING * seconds, 50.0))
        if seconds >= least and is_still and low <= middle <= high:
            return float(middle)
    return math.nan


@subroutine
def _event_at_a_stand(
    habits: Habits, time: Floats, metres: Floats, call: int, way: int, room: float, wide: float
) -> float:
    """From where this vehicle stood, if that is on the platform and not the usual place."""
    usual, half = habits.stands[call], abs(room) / 2
    # The more noise, the sooner a vehicle in the queue would seem to be at the platform.
    reach = max(wide - habits.noise, 0.0)
    behind = min(reach + habits.platforms[call], half) if way == _ARRIVING else 0.0
    own = _stand(habits, time, metres, usual - behind, usual + min(reach, half), way)
    place = own if abs(own - usual) > 2.0 * habits.noise else usual
    return _event(habits, time, metres, call, place, way, room)


@kernel
def _last_start(habits: Habits, time: Floats, metres: Floats, call: int) -> float:
    usual, onward = habits.stands[call], habits.stands[call + 1]
    way = _LEAVING + 0 * call  # or the kernels below would be compiled again, for a constant
    low, high = usual + 2.0 * habits.noise, usual + min(_TERMINUS, (onward - usual) / 2)
    own = _stand(habits, time, metres, low, high, way)
    return own if math.isnan(own) else _event(habits, time, metres, call, own, way, own - onward)


@entry_point
def _time_runs(
    habits: Habits, times: Floats, places: Floats, bounds: Ints, calls: Ints, found: Floats
) -> None:
    row, stands = 0, habits.stands
    for run in range(len(bounds) - 1):
        time, metres = times[bounds[run] : bounds[run + 1]], places[bounds[run] : bounds[run + 1]]
        first, last = calls[run, 0], calls[run, 1] - 1
        for call in range(first, last + 1):
            for wide in (_PLATFORM, _PAST_THE_PLATFORM):
                for side in range(call == first, 1 + (call < last)):
                    way = _ARRIVING if side == 0 else _LEAVING
                    room = abs(stands[call] - stands[call - way])
                    room = -room if call == first or call == last else room
                    found[row, side] = _event_at_a_stand(
                        habits, time, metres, call, way, room, wide
                    )
                # With no halt at the platform, a stand beside it was the halt.
                if not found[row, 1] - found[row, 0] < NO_HALT:
                    break
            if found[row, 0] > found[row, 1]:  # it passed without halting
                found[row, 0] = found[row, 1] = (found[row, 0] + found[row, 1]) / 2
            if call == first:
                found[row, 2] = _last_start(habits, time, metres, call)
            row += 1
