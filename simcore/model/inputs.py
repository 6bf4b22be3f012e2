"""What the engine's arrays are made from, beside the day's plan."""

from dataclasses import dataclass
from functools import cached_property

from simcore.inputs.settings.keys import (
    DispatchSettings,
    EnergySettings,
    OperationSettings,
    RoadSettings,
)
from simcore.inputs.tables.distributions import Distribution
from simcore.inputs.tables.rules import Rules
from simcore.inputs.tables.variation import EntryDelay, Running


@dataclass(frozen=True)
class ModelInputs:
    halting: Rules[Distribution]
    running: Rules[Running]
    entry_delays: Rules[EntryDelay]
    boardings: Rules[float]
    places: Rules[int]
    operation: OperationSettings
    dispatch: DispatchSettings
    road: RoadSettings
    energy: EnergySettings
    has_heights: bool  # a map's only say what passes over what

    @cached_property
    def has_hold_ups(self) -> bool:
        return any(each.hold_up for each in self.running.values.values())
