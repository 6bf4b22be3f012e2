"""The edit of halting times."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal

from pydantic import Field

from simcore.edits.edit import Edit, EditError, Stage, lines_of, naming, require, require_stop
from simcore.inputs.content import Inputs
from simcore.inputs.tables.distributions import Distribution
from simcore.inputs.tables.rules import ALL
from simcore.inputs.tables.variation import DEFAULT_HALTING


class Halting(Edit):
    title: ClassVar[str] = "Halting times"
    stage: ClassVar[Stage] = "model"
    kind: Literal["halting"] = "halting"
    stop: str = naming("stop", "Stop", default=ALL)
    line: str = naming("line", "Line", default=ALL)
    change: Literal["add", "percent", "set"] = Field(
        default="add",
        title="How",
        json_schema_extra={
            "titles": {"add": "Add seconds", "percent": "Add per cent", "set": "Set to seconds"}
        },
    )
    value: float = Field(ge=-3600, le=3600, title="Amount", description="Of the mean halt.")

    def title_of(self, key: str) -> str:
        titles = {"add": "longer by (s)", "percent": "longer by (%)", "set": "of (s)"}
        return f"Halts {titles[self.change]}"

    def describe(self, stop_names: Mapping[str, str]) -> str:
        who = "Halts" if self.line == ALL else f"Halts of line {self.line}"
        where = "" if self.stop == ALL else f" at {stop_names.get(self.stop, self.stop)}"
        if self.change == "set":
            return f"{who}{where} take {self.value:g} s"
        amount = f"{abs(self.value):g}{'%' if self.change == 'percent' else ' s'}"
        return f"{who}{where} take {amount} {'less' if self.value < 0 else 'longer'}"

    def apply(self, inputs: Inputs) -> Inputs:
        require_stop(self.stop, inputs)
        require("line", self.line, lines_of(inputs))
        keys = {
            (inputs.stop_map.resolve(stop), line)
            for line, stops in {(trip.line, trip.stops) for trip in inputs.timetable.trips}
            for stop in stops
            if self.line in (ALL, line) and self.stop in (ALL, stop)
        }
        if not keys:
            raise EditError(f"line {self.line} does not call at that stop. Choose another.")
        rules = inputs.halting
        changed = {
            (*key, period): self._changed(rules.lookup(*key, default=DEFAULT_HALTING, at=start))
            for key in keys
            for period, start in zip(rules.day_parts.names, rules.day_parts.starts, strict=True)
        }
        record = inputs.calibration and inputs.calibration.model_copy(update={"is_current": False})
        halting = replace(rules, values=rules.values | changed)
        return replace(inputs, halting=halting, calibration=record)

    def _changed(self, old: Distribution) -> Distribution:
        base = 0.0 if self.change == "set" else old.mean
        step = old.mean / 100 if self.change == "percent" else 1
        return old.with_mean(base + self.value * step)
