"""A place's capacity: the trams an hour that get through it while more are always waiting."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import median

import numpy as np

from simcore.arrays import Floats
from simcore.capacity.courses import CourseRows, cut_out
from simcore.capacity.places import Crossing, Place
from simcore.capacity.probe import Leg, Probe, build_probe
from simcore.clock import HOUR
from simcore.engine.simulation import Simulation
from simcore.experiments.options import RunOptions
from simcore.model.layout import Model

VEHICLES = 24

_WARM_UP = 0.15  # of the trams
_LIGHTS_OF_A_JUNCTION = 40.0  # m before and after it


@dataclass(frozen=True)
class Saturator:
    model: Model
    options: RunOptions
    halts: Mapping[int, Floats] = field(default_factory=dict)  # with passengers, by a visit's key

    def capacities(self, place: Place) -> Floats:
        """The trams an hour that get through the place, in each replication."""
        cuts = cuts_of(place)
        trams = [(Leg(each.movement, cuts[each.crossing]),) for each in place.passes]
        probe = build_probe(
            self.model,
            trams,
            VEHICLES,
            (place.peak_hour + 0.5) * HOUR,
            has_hold_ups=place.key.kind == "single_track",
            halts=self.halts,
        )
        return throughputs(probe, self.options)


def cuts_of(place: Place) -> dict[Crossing, CourseRows]:
    """What belongs to the place, on each way through it."""
    crossings = dict.fromkeys(each.crossing for each in place.passes)
    links = {link for each in crossings for link in each.link_at_call}
    is_two_way = any(link ^ 1 in links for link in links)

    def cut(crossing: Crossing) -> CourseRows:
        course, start, end = crossing.course, crossing.start, crossing.end
        if place.key.kind != "stop":
            gates = start - _LIGHTS_OF_A_JUNCTION, end + _LIGHTS_OF_A_JUNCTION
            return cut_out(course, (start, end + course.length), gates)
        # Each light counts with the nearer stop.
        calls = np.concatenate([[-np.inf], course.calls["position"], [np.inf]])
        before, here, after = calls[crossing.call : crossing.call + 3].tolist()
        gates = (before + here) / 2, (here + after) / 2
        return cut_out(course, (start, end), gates, with_single_track=is_two_way)

    return {crossing: cut(crossing) for crossing in crossings}


def waits_back(place: Place) -> float | None:
    """How far from a stop most trams wait for it, if there is no room after a junction."""
    metres = []
    for _, crossing, _ in place.passes if place.key.kind == "stop" else ():
        course = crossing.course
        stop, passages = course.calls["position"][crossing.call], course.passages
        is_close = (passages["clear"] > stop - course.length) & (
            passages["signal"] < stop - course.length
        )
        metres += (stop - passages["signal"][is_close][:1]).tolist()
    return median(metres) if len(metres) > len(place.passes) / 2 else None


def throughputs(probe: Probe, options: RunOptions) -> Floats:
    """Trams an hour in each replication, or NaN where they block each other for good."""
    return np.array([_throughput(probe, options, n + 1) for n in range(options.most_replications)])


def _throughput(probe: Probe, options: RunOptions, replication: int) -> float:
    """Counts from after the warm-up until the first vehicle has done all its rounds."""
    simulation = Simulation(probe.model, options.seed, replication)
    simulation.advance()
    if not simulation.is_complete:
        return math.nan
    ends = simulation.movements["time"][probe.ends]
    times = np.sort(ends[ends <= ends[-1].min()])
    times = times[int(_WARM_UP * len(times)) :]
    # A fitted line, since a light lets them through in bunches.
    return float(HOUR / np.polyfit(np.arange(len(times)), times, 1)[0])
