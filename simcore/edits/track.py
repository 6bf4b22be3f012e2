"""The edits of track: laying it, lifting it, and closing one of two."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from simcore.edits.design import AtPoint, Coordinate, DesignEdit, on_map, place_of
from simcore.edits.edit import naming
from simcore.inputs.drawing import Alignment
from simcore.names import as_length

_LONGEST = 100_000.0  # m


class AddTrack(DesignEdit):
    title: ClassVar[str] = "New track"
    kind: Literal["add_track"] = "add_track"
    points: tuple[tuple[Coordinate, Coordinate], ...] = on_map(
        "Points", min_length=2, max_length=2000
    )
    kmh: float | None = Field(
        default=None, ge=1, le=400, title="Limit (km/h)", description="Or the network's usual one."
    )
    oneway: bool = Field(default=False, title="One way, as it is drawn")
    double: bool = Field(default=False, title="Two tracks, one for each direction")

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.oneway and self.double:
            raise ValueError("give oneway or double, and not both")
        if not 0.01 <= self._metres <= _LONGEST:
            raise ValueError(
                f"the points make {as_length(self._metres)} of track. Give x and y in the "
                "scenario's metres"
            )
        return self

    @property
    def alignment(self) -> Alignment:
        return Alignment(self.points, self.kmh and self.kmh / 3.6, self.oneway, self.double)

    def describe(self, stop_names: Mapping[str, str]) -> str:
        kind = "double track" if self.double else "one-way track" if self.oneway else "track"
        return f"{as_length(self._metres)} of new {kind} from {place_of(*self.points[0])}"

    @property
    def _metres(self) -> float:
        return sum(math.dist(*pair) for pair in pairwise(self.points))


class RemoveTrack(AtPoint):
    title: ClassVar[str] = "Remove track"
    kind: Literal["remove_track"] = "remove_track"

    def describe(self, stop_names: Mapping[str, str]) -> str:
        return f"The track at {place_of(*self.point)} is removed"


class SingleTrack(DesignEdit):
    title: ClassVar[str] = "Works on one track"
    kind: Literal["single_track"] = "single_track"
    from_stop: str = naming("stop", "Closed from stop")
    to_stop: str = naming("stop", "To stop")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        start, end = (stop_names.get(stop, stop) for stop in (self.from_stop, self.to_stop))
        return f"The track from {start} to {end} is closed, and both ways use the other"
