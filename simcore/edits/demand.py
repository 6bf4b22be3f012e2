"""The edit of how many passengers travel."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from simcore.edits.edit import (
    PASSENGERS,
    TRAMS,
    Clock,
    Edit,
    Stage,
    clock,
    from_until,
    naming,
    percent_more,
    require_period,
    require_stop,
)
from simcore.inputs.content import Inputs
from simcore.inputs.demand.content import Scaling
from simcore.inputs.tables.rules import ALL


class Demand(Edit):
    title: ClassVar[str] = "Passengers"
    stage: ClassVar[Stage] = "model"
    needs: ClassVar[tuple[str, ...]] = (TRAMS, PASSENGERS)
    kind: Literal["demand"] = "demand"
    percent: float = percent_more()
    stop: str = naming("place", "Journeys from and to", default=ALL)
    start: Clock | None = clock("from", "Only from")
    end: Clock | None = clock("to", "And before")

    @model_validator(mode="after")
    def _ends_after_start(self) -> Self:
        require_period(self.start, self.end)
        return self

    def describe(self, stop_names: Mapping[str, str]) -> str:
        where = "" if self.stop == ALL else f" from and to {stop_names.get(self.stop, self.stop)}"
        amount = f"{abs(self.percent):g}% {'fewer' if self.percent < 0 else 'more'}"
        return f"{amount} passengers{where}{from_until(self.start, self.end)}"

    def apply(self, inputs: Inputs) -> Inputs:
        """The journeys may be fitted or assumed, so they are scaled only once they are made."""
        require_stop(self.stop, inputs)
        if not self.percent:
            return inputs
        scaling = Scaling(
            1 + self.percent / 100,
            None if self.stop == ALL else self.stop,
            -math.inf if self.start is None else self.start,
            math.inf if self.end is None else self.end,
        )
        demand = replace(inputs.demand, scalings=(*inputs.demand.scalings, scaling))
        return replace(inputs, demand=demand)
