"""What runs inside an exported FMU. Those that users have exported import it by this name."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pythonfmu import (
    Boolean,
    DefaultExperiment,
    Fmi2Causality,
    Fmi2Initial,
    Fmi2Slave,
    Fmi2Variability,
    Integer,
    Real,
    String,
)

from simcore.cosim.network_device import NetworkDevice
from simcore.cosim.unloading import release_at_exit
from simcore.cosim.values import Value, ticks
from simcore.engine.state import DONE, RUNNING
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import begin
from simcore.kpis.calculator import TRAM_KPIS, KpiCalculator
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import Schedule
from simcore.kpis.scope import Scope
from simcore.results.fmu_export import CONTENT, DESCRIPTION, with_ports
from simcore.results.tables import planned_visits, stop_visits
from simcore.scenario.scenario import load_scenario

_TYPES = {"boolean": Boolean, "integer": Integer, "real": Real, "text": String}
_BLANK: dict[str, Value] = {"boolean": False, "integer": 0, "real": 0.0, "text": ""}
_PARAMETERS: dict[str, Value] = {
    "seed": 1,
    "replication": 1,
    "deterministic": False,
    "commanded": False,
}
_KINDS = {bool: "boolean", int: "integer"}
_TOTALS = {
    "finished": "boolean",
    "on_track": "integer",
    "completed": "integer",
    "stop_visits": "text",
}


class ExportedScenario(Fmi2Slave):
    """Its time is seconds after the service day's midnight."""

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        release_at_exit(Path(self.resources).parent)
        self._about = about = json.loads(Path(self.resources, DESCRIPTION).read_bytes())
        self.description = f"The Railcast scenario {about['name']}"
        self.default_experiment = DefaultExperiment(about["start"], about["stop"], 60.0)
        self._values = dict(_PARAMETERS)
        self._device: NetworkDevice | None = None
        self._kpis: dict[str, float] | None = None
        for name, value in _PARAMETERS.items():
            self._declare(name, _KINDS[type(value)], "parameter", partial(self._values.get, name))
        for name, (kind, role) in about["ports"].items():
            self._values[name] = _BLANK[kind]
            getter = self._values.get if role == "input" else self._read
            self._declare(name, kind, role, partial(getter, name))
        for name, kind in (_TOTALS | {f"kpi.{kpi}": "real" for kpi in TRAM_KPIS}).items():
            self._values[name] = _BLANK[kind]
            self._declare(name, kind, "output", partial(self._total, name))

    def to_xml(self, *arguments: Any) -> Any:
        root = super().to_xml(*arguments)
        root.set("variableNamingConvention", "flat")  # the names of stops are any text
        return root

    def exit_initialization_mode(self) -> None:
        values = self._values
        scenario, wiring = with_ports(
            load_scenario(Path(self.resources, CONTENT), self._about["settings"])
        )
        options = RunOptions(seed=int(values["seed"]), deterministic=bool(values["deterministic"]))
        simulation = begin(scenario, options, int(values["replication"]))
        self._device = NetworkDevice(simulation, replace(wiring, linked=[]), overtime=86_400)
        self._schedule = Schedule.of(scenario)
        self._calculator = KpiCalculator(Scope.whole(self._schedule, scenario.inputs.settings.kpi))

    def do_step(self, current_time: float, step_size: float) -> bool:
        device = self._device
        assert device
        device.advance(ticks(current_time))
        for name, port in device.ports.items():
            if port.role == "input" and self._values["commanded"]:
                device.write(name, self._values[name])
        device.advance(ticks(current_time + step_size))
        self._kpis = None
        return True

    def _read(self, name: str) -> Value:
        return self._device.read(name) if self._device else self._values[name]

    def _total(self, name: str) -> Value:
        """Of all that has happened so far. A KPI that has no value yet is 0."""
        if not self._device:
            return self._values[name]
        simulation = self._device.simulation
        phases = simulation.movements["phase"]
        if name in ("finished", "on_track"):
            return (
                simulation.is_complete
                if name == "finished"
                else int(((phases >= RUNNING) & (phases != DONE)).sum())
            )
        if name == "completed":
            return int(self._schedule.completed(simulation.arrivals).sum())
        if name == "stop_visits" and not simulation.is_complete:
            return ""
        times = np.round(simulation.arrivals, 3), np.round(simulation.departures, 3)
        if name == "stop_visits":
            visits = stop_visits(
                planned_visits(self._schedule), int(self._values["replication"]), *times
            )
            return visits.write_csv(float_scientific=False)
        if self._kpis is None:
            network = self._calculator(Operation(self._schedule, *times))[0]
            self._kpis = dict(zip(TRAM_KPIS, np.nan_to_num(network).tolist(), strict=False))
        return self._kpis[name.removeprefix("kpi.")]

    def _declare(self, name: str, kind: str, role: str, getter: Callable[[], object]) -> None:
        variable = _TYPES[kind](
            name,
            causality=Fmi2Causality[role],
            variability=Fmi2Variability["fixed" if role == "parameter" else "discrete"],
            initial=None if role == "input" else Fmi2Initial.exact,
            getter=getter,
            setter=partial(self._values.__setitem__, name),
        )
        self.register_variable(variable, nested=False)
