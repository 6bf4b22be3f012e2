"""Says why a visit's arrival differs between Railcast and SUMO.

A difference grows on a leg, from being ready to leave one stop to arriving at the next. What the
control shows for that leg is motion. The rest goes to the first cause that the outputs bear out.
The tram carries the difference on, and where it shrinks, all its causes shrink in proportion.
"""

from collections import defaultdict
from enum import Enum

import numpy as np

from benchmarks.agreement_days import HALT, Day
from benchmarks.sumo_peer import Outcome
from simcore.arrays import Bools, Floats, Ints
from simcore.model.records import NONE

_NOISE = 2.0  # s on one leg that SUMO's time step can account for
_CLOSE = 30.0  # s after the tram ahead has left, within which a tram can have queued behind it
_REAR = 15.0  # m short of the front place
_JAM = 120.0  # s lost on one leg


class Cause(Enum):
    TELEPORT = "SUMO jams, and teleports a tram"
    HALT_HOLDS = "Railcast: a halting tram holds the junction"
    ORDER = "Trams reach the stop in another order"
    ENTRY = "A trip enters the track at another time"
    KNOCK_ON = "Queuing behind a tram that itself differs"
    ROOM = "Railcast: waiting before a junction for room beyond it"
    CROSSING = "Railcast: waiting for another move to clear a junction"
    PLACE = "A rear halting place in one model only"
    FOLLOWING = "Moving up behind the same tram"
    ON_THE_WAY = "Railcast: behind a tram that waits on the way, or for another platform"
    GIVING_WAY = "SUMO: time lost on a leg where the tram must give way"
    MOTION = "Motion, and steps of under 2 s"
    UNEXPLAINED = "Unexplained"


def leg_times(day: Day, times: Day | Outcome) -> Floats:
    """By the visit at which the leg ends. A trip's first leg starts when it is due to enter."""
    ready = np.roll(np.maximum(times.arrivals + HALT, day.due), 1)
    ready[day.firsts] = day.due[day.firsts] - HALT
    return times.arrivals - ready


def free_times(day: Day, alone: Day, times: Day | Outcome) -> Floats:
    """The control's leg times, for each visit of the day."""
    legs = np.split(leg_times(alone, times), alone.firsts[1:])
    by_pattern = {(t.route, t.stops): each for t, each in zip(alone.trips, legs, strict=True)}
    return np.concatenate([by_pattern[trip.route, trip.stops] for trip in day.trips])


def main_causes(day: Day, sumo: Outcome, free: Floats, sumo_free: Floats) -> list[Cause]:
    """For each visit, the cause of the largest part of its difference."""
    lost, sumo_lost = leg_times(day, day) - free, leg_times(day, sumo) - sumo_free
    on_legs, motion = _leg_causes(day, sumo, lost, sumo_lost), free - sumo_free
    differences, firsts = np.nan_to_num(day.arrivals - sumo.arrivals), set(day.firsts.tolist())
    parts: dict[Cause, float] = {}
    causes = []
    for visit, difference in enumerate(differences.tolist()):
        sign = np.sign(difference)
        from_motion = np.clip(sign * motion[visit], 0.0, abs(difference))
        from_leg = np.clip(sign * (lost[visit] - sumo_lost[visit]), 0.0, None)
        from_leg = min(np.nan_to_num(from_leg), abs(difference) - from_motion)
        carried, before = abs(difference) - from_motion - from_leg, sum(parts.values())
        share = carried / before if before and visit not in firsts else 0.0
        parts = defaultdict(float, {cause: share * part for cause, part in parts.items()})
        parts[Cause.MOTION] += from_motion
        parts[on_legs[visit]] += from_leg
        causes.append(max(parts, key=parts.__getitem__))
    return causes


def _leg_causes(day: Day, sumo: Outcome, lost: Floats, sumo_lost: Floats) -> list[Cause]:
    extra = lost - sumo_lost
    is_later, half = extra > 0, np.abs(extra) / 2
    stops = np.concatenate([trip.stops for trip in day.trips])
    ahead, sumo_ahead = (_visits_ahead(stops, times.arrivals) for times in (day, sumo))
    # The evidence has to be in the model that lost more.
    leader = np.where(is_later, ahead, sumo_ahead)
    since_leader = np.where(
        is_later, day.arrivals - day.departures[ahead], sumo.arrivals - sumo.departures[sumo_ahead]
    )
    is_queued = (leader != NONE) & (since_leader < _CLOSE)
    leader_later = np.sign(extra) * (day.departures - sumo.departures)[leader]
    other_place = (day.short_of_front > _REAR) != (sumo.short_of_front > _REAR)
    evidence = {
        Cause.MOTION: np.abs(extra) < _NOISE,
        Cause.TELEPORT: ~is_later & _in_jam(day, sumo, sumo_lost),
        Cause.HALT_HOLDS: is_later & (day.refused_for_halt >= half),
        Cause.ORDER: is_queued & (ahead != sumo_ahead),
        Cause.ENTRY: np.isin(np.arange(len(stops)), day.firsts),
        Cause.KNOCK_ON: is_queued & (leader_later >= half),
        Cause.ROOM: is_later & (day.refused_for_room >= half),
        Cause.CROSSING: is_later & (day.lost_at_junctions >= half),
        Cause.PLACE: other_place | np.roll(other_place, 1),
        Cause.FOLLOWING: is_queued,
        Cause.ON_THE_WAY: is_later & (day.lost_behind >= half),
        Cause.GIVING_WAY: ~is_later & sumo.gives_way,
        Cause.UNEXPLAINED: np.ones(len(stops), dtype=bool),
    }
    causes = list(evidence)
    return [causes[first] for first in np.argmax(list(evidence.values()), axis=0)]


def _visits_ahead(stops: np.ndarray, arrivals: Floats) -> Ints:
    """For each visit, the one before it at the same stop."""
    order = np.lexsort((arrivals, stops))
    ahead = np.full(len(order), NONE)
    ahead[order[1:]] = np.where(stops[order[1:]] == stops[order[:-1]], order[:-1], NONE)
    return ahead


def _in_jam(day: Day, sumo: Outcome, lost: Floats) -> Bools:
    """Legs that lose minutes, and during which SUMO teleports a tram."""
    started = sumo.arrivals - leg_times(day, sumo)
    during = np.zeros(len(lost), dtype=bool)
    for _, time in sumo.teleports:
        during |= (started <= time) & (time <= sumo.arrivals)
    return during & (lost > _JAM)
