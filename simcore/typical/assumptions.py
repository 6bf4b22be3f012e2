"""What is assumed for a scenario, and how that is laid under what it states."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from simcore.findings import Finding
from simcore.inputs.content import Inputs
from simcore.inputs.settings.keys import OperationSettings
from simcore.inputs.tables import writing
from simcore.inputs.tables.distributions import Distribution
from simcore.inputs.tables.equipment import Light
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.tables.rules import Rules
from simcore.inputs.tables.variation import EntryDelay, Running
from simcore.typical.hold_ups import HoldUp

T = TypeVar("T")

DRIVERS, LEEWAY = "operation.speed_ratio.sd", "operation.leeway"


@dataclass(frozen=True)
class Assumptions:
    """The assumed values. `halting`, `entry_delays` and `places` include the stated rows."""

    halting: Rules[Distribution]
    entry_delays: Rules[EntryDelay]
    places: Rules[int]
    lights: tuple[Light, ...]
    listed_lights: tuple[Light, ...]  # the scenario's own, of its table
    listed_running: Rules[Running]  # likewise
    hold_ups: Rules[HoldUp]
    settings: Mapping[str, float]
    tables: frozenset[str] = frozenset()  # those that gain rows
    findings: tuple[Finding, ...] = ()

    @property
    def fingerprint(self) -> str:
        """A checksum of the hold-ups, which differ wherever a timetable or a map does."""
        return f"{zlib.crc32(repr(sorted(self.hold_ups.values.items())).encode()):08x}"

    def laid_under(self, inputs: Inputs) -> Inputs:
        stated = inputs.settings.operation
        assumed = {key: self.settings[key] for key in unstated_settings(stated) & {*self.settings}}
        ratio = stated.speed_ratio
        ratio = ratio.model_copy(update={"sd": assumed.get(DRIVERS, ratio.sd)})
        leeway = assumed.get(LEEWAY, stated.leeway)
        return replace(
            inputs.with_operation(speed_ratio=ratio, leeway=leeway),
            halting=self.halting,
            entry_delays=self.entry_delays,
            places=self.places,
            running=self._running(Running.usual(ratio)),
            equipment=replace(inputs.equipment, lights=(*inputs.equipment.lights, *self.lights)),
        )

    def as_tables(self) -> dict[str, bytes]:
        """The tables that gain rows, as before any edit."""
        running = self._running(Running(1.0, 0.0))  # these rows leave their ratio to the settings
        tables = {
            "halting.csv": writing.halting_csv(self.halting),
            "entry_delays.csv": writing.entry_delays_csv(self.entry_delays),
            "running.csv": writing.running_csv(running, self.hold_ups.values),
            "platforms.csv": writing.platforms_csv(self.places),
            "lights.csv": writing.lights_csv([*self.listed_lights, *self.lights]),
        }
        return {role: table for role, table in tables.items() if role in self.tables}

    def _running(self, usual: Running) -> Rules[Running]:
        runs = {
            key: replace(usual, hold_up=each.mean, hold_up_sd=each.sd)
            for key, each in self.hold_ups.values.items()
        }
        return replace(self.listed_running, values=runs | self.listed_running.values)


def unstated_settings(stated: OperationSettings) -> set[str]:
    fields = {DRIVERS: stated.speed_ratio.model_fields_set, LEEWAY: stated.model_fields_set}
    return {key for key, given in fields.items() if key.rpartition(".")[2] not in given}


def unstated(assumed: Rules[T], stated: Rules[object], keys: Iterable[tuple[str, ...]]) -> Rules[T]:
    """The assumed rows, only for the keys and the times that no stated row holds for."""
    if not stated.values:
        return assumed
    parts = DayParts([*assumed.day_parts.cuts, *stated.day_parts.cuts])
    values = {}
    for key in sorted(keys):
        for period, at in zip(parts.names, parts.starts, strict=True):
            value = assumed.lookup(*key, default=None, at=at)
            if value is not None and stated.lookup(*key, default=None, at=at) is None:
                values[*key, period] = value
    return replace(assumed, values=values)
