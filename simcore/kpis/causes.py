"""What lost time can be put down to in one scenario."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from simcore.arrays import Ints
from simcore.engine.state import ROAD_TRAFFIC, VEHICLE_AHEAD
from simcore.inputs.drawing import Point
from simcore.scenario.intervals import Intervals

SIGNAL, LIGHT = "signal", "traffic light"  # types of place
HINDRANCES = ("ahead", "junction", "light", "signal", "traffic")


class Place(Protocol):
    """Where vehicles give way: a junction, single track, a signal, a light or a disruption."""

    @property
    def type(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def label(self) -> str: ...
    @property
    def point(self) -> Point: ...


@dataclass(frozen=True)
class Causes:
    """The places and intervals to blame. Observed days and older runs have no `intervals`."""

    places: Sequence[Place] = ()
    intervals: Intervals | None = None

    @cached_property
    def lights(self) -> list[int]:
        """The place of each of the network's lights."""
        return [number for number, place in enumerate(self.places) if place.type == LIGHT]

    def kinds_of(self, causes: Ints) -> Ints:
        """The index in `HINDRANCES` of each logged cause."""
        kinds = np.full(len(causes), HINDRANCES.index("junction"))
        kinds[causes == VEHICLE_AHEAD] = HINDRANCES.index("ahead")
        kinds[causes == ROAD_TRAFFIC] = HINDRANCES.index("traffic")
        kinds[causes >= 0] = self.kind_of_place[causes[causes >= 0]]
        return kinds

    @cached_property
    def kind_of_place(self) -> Ints:
        kinds = ({LIGHT: "light", SIGNAL: "signal"}.get(p.type, "junction") for p in self.places)
        return np.array([HINDRANCES.index(kind) for kind in kinds], dtype=np.int64)
