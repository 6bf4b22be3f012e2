"""When a run arrived at each stop and left it, from the fixes on either side.

A vehicle brakes to rest and gathers speed along known curves. Each second at which it might have
arrived is weighed by how well its curve passes through the fixes, and the mean is taken. Leaving is
the same, backwards. To interpolate instead would count the braking as halting, or lose the halt.
"""

import math

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.compiling.kernels import entry_point, kernel, subroutine
from simcore.observed.positions.courses import Courses
from simcore.observed.positions.following import Followed
from simcore.observed.positions.habits import Habits

_ARRIVING, _LEAVING = 1, -1  # the way through the fixes that leads to the stop
_FURTHEST = 40  # s of driving from a fix to a time that is given
_LONG_GAP = 90.0  # s
_UNEVEN_DRIVING = 0.15  # of the distance from the stop
_PLATFORM = 35.0  # m to either side of the usual stand
_PASSING = 2.0  # s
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


@kernel
def _within_a_fix(habits: Habits, curve: Floats) -> float:
    """The distance from the stop that a vehicle can cover between two fixes, allowing for noise."""
    return _distance(curve, habits.interval + 5.0) + 3.0 * habits.noise


@kernel
def _is_after_a_silence(habits: Habits, time: Floats, fix: int) -> bool:
    return fix > 0 and bool(time[fix] - time[fix - 1] > max(2.5 * habits.interval, _FURTHEST))


@kernel
def _last_short_of(metres: Floats, place: float, way: int, zone: float) -> int:
    """The last fix that is clearly short of the stop, or -1. Single noisy fixes are ignored."""
    clear, votes, most = -1, 0.0, 0.0
    for turn in range(len(metres)):
        fix = turn if way == _ARRIVING else len(metres) - 1 - turn
        short = way * (place - metres[fix])
        votes += min(short, 2.0 * zone) - 0.7 * zone
        if short > zone and votes > most:
            clear, most = fix, votes
        elif short < -zone:
            break
    return clear


@subroutine
def _event(
    habits: Habits, time: Floats, metres: Floats, call: int, place: float, way: int, room: float
) -> float:
    """When it arrived or left, or NaN. `room` is the way to the next stop, negative at an end."""
    zone, count = 3.0 * habits.noise, len(time)
    side = 0 if way == _ARRIVING else 1
    curve, beyond = habits.curves[call, side], habits.curves[call, 1 - side]
    clear = _last_short_of(metres, place, way, zone)
    if clear < 0:
        return math.nan
    short, latest = way * (place - metres[clear]), len(curve) - 1.0
    is_far = short > curve[_FURTHEST] or short > abs(room) - zone
    if 0 <= clear + way < count:
        gap = way * (time[clear + way] - time[clear])
        is_lost = gap > _LONG_GAP and way * (metres[clear + way] - place) > beyond[_FURTHEST]
        if is_lost or (is_far and gap > _FURTHEST):
            return math.nan
    elif room > 0 or is_far or short > _within_a_fix(habits, curve):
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
    habits: Habits, time: Floats, metres: Floats, call: int, way: int, room: float, back: float
) -> float:
    """Like `_event`, from where this vehicle stood, at most `back` behind the usual place."""
    usual, half = habits.stands[call], abs(room) / 2
    # The more noise, the sooner a vehicle in the queue would seem to be at the platform.
    low = usual - min(max(back - habits.noise, 0.0), half)
    own = _stand(habits, time, metres, low, usual + min(_PLATFORM - habits.noise, half), way)
    place = own if abs(own - usual) > 3.0 * habits.noise else usual
    return _event(habits, time, metres, call, place, way, room)


@kernel
def _time_call(habits: Habits, time: Floats, metres: Floats, call: int, found: Floats) -> None:
    stands, back = habits.stands, _PLATFORM + habits.platforms[call]
    behind, ahead = stands[call] - stands[call - 1], stands[call + 1] - stands[call]
    arriving, leaving = _ways(call)
    arrival = _event_at_a_stand(habits, time, metres, call, arriving, behind, back)
    departure = _event_at_a_stand(habits, time, metres, call, leaving, ahead, 0.0)
    if departure - arrival < _PASSING:  # then a stand just short of the platform was its halt
        arrival = _event_at_a_stand(habits, time, metres, call, arriving, behind, back + _PLATFORM)
    if arrival > departure:
        arrival = departure = (arrival + departure) / 2
    found[0], found[1] = arrival, departure


@kernel
def _time_start(habits: Habits, time: Floats, metres: Floats, call: int, found: Floats) -> None:
    usual, onward, way = habits.stands[call], habits.stands[call + 1], _ways(call)[1]
    near, start = usual + _within_a_fix(habits, habits.curves[call, 1]), len(time) - 1
    while start > 0 and not (_is_after_a_silence(habits, time, start) and metres[start] < near):
        start -= 1
    time, metres = time[start:], metres[start:]  # what came before may be of the trip that ended
    found[1] = _event_at_a_stand(habits, time, metres, call, way, usual - onward, 0.0)
    low, high = usual + 3.0 * habits.noise, usual + min(_TERMINUS, (onward - usual) / 2)
    own = _stand(habits, time, metres, low, high, way)
    if not math.isnan(own):
        found[2] = _event(habits, time, metres, call, own, way, own - onward)


@kernel
def _time_end(habits: Habits, time: Floats, metres: Floats, call: int, found: Floats) -> None:
    """Times the arrival at the last stop, where a vehicle may fall silent or turn back early."""
    usual, way, zone = habits.stands[call], _ways(call)[0], 3.0 * habits.noise
    near, end, furthest = usual - _within_a_fix(habits, habits.curves[call, 0]), 1, metres[0]
    while end < len(time):
        has_turned = furthest > usual - zone > metres[end]
        if has_turned or (metres[end - 1] > near and _is_after_a_silence(habits, time, end)):
            break
        end, furthest = end + 1, max(furthest, metres[end])
    if furthest < usual - zone and _is_after_a_silence(habits, time, end - 1):
        return  # a lone fix does not tell which way the vehicle was going
    back = _TERMINUS if furthest < usual - zone else _PLATFORM + habits.platforms[call]
    room = habits.stands[call - 1] - usual
    found[0] = _event_at_a_stand(habits, time[:end], metres[:end], call, way, room, back)


@kernel
def _ways(call: int) -> tuple[int, int]:
    """The two directions as run-time values, since Numba compiles anew for each constant."""
    return _ARRIVING + 0 * call, _LEAVING + 0 * call


@entry_point
def _time_runs(
    habits: Habits, times: Floats, places: Floats, bounds: Ints, calls: Ints, found: Floats
) -> None:
    row = 0
    for run in range(len(bounds) - 1):
        time, metres = times[bounds[run] : bounds[run + 1]], places[bounds[run] : bounds[run + 1]]
        first, last = calls[run, 0], calls[run, 1] - 1
        _time_start(habits, time, metres, first, found[row])
        for call in range(first + 1, last):
            _time_call(habits, time, metres, call, found[row + call - first])
        _time_end(habits, time, metres, last, found[row + last - first])
        row += last - first + 1
