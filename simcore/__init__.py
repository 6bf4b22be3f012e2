"""Railcast's simulator. The names exported here are its whole public interface.

Each is imported on first use, so that a process which needs little starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from simcore.cosim.errors import FederationError
    from simcore.examples import write_example
    from simcore.experiments.deadlock import DeadlockError
    from simcore.findings import Finding, RailcastError, ScenarioError
    from simcore.results.fmu_export import export_fmu
    from simcore.scenario.scenario import Scenario, load_scenario
    from simcore.studies.advising import AdviceResult, advise
    from simcore.studies.calibrating import CalibrationResult, calibrate
    from simcore.studies.comparing import ComparisonResult, compare
    from simcore.studies.federating import FederationResult, federate
    from simcore.studies.inspection import inspect_scenario
    from simcore.studies.measuring_capacity import CapacityResult, measure_capacity
    from simcore.studies.running import RunResult, run

__all__ = [
    "AdviceResult",
    "CalibrationResult",
    "CapacityResult",
    "ComparisonResult",
    "DeadlockError",
    "FederationError",
    "FederationResult",
    "Finding",
    "RailcastError",
    "RunResult",
    "Scenario",
    "ScenarioError",
    "advise",
    "calibrate",
    "compare",
    "export_fmu",
    "federate",
    "inspect_scenario",
    "load_scenario",
    "measure_capacity",
    "run",
    "write_example",
]

_HOMES = {
    "cosim.errors": ["FederationError"],
    "results.fmu_export": ["export_fmu"],
    "examples": ["write_example"],
    "experiments.deadlock": ["DeadlockError"],
    "findings": ["Finding", "RailcastError", "ScenarioError"],
    "scenario.scenario": ["Scenario", "load_scenario"],
    "studies.advising": ["AdviceResult", "advise"],
    "studies.calibrating": ["CalibrationResult", "calibrate"],
    "studies.comparing": ["ComparisonResult", "compare"],
    "studies.federating": ["FederationResult", "federate"],
    "studies.inspection": ["inspect_scenario"],
    "studies.measuring_capacity": ["CapacityResult", "measure_capacity"],
    "studies.running": ["RunResult", "run"],
}

if not TYPE_CHECKING:

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"simcore.{module}"), name)
        raise AttributeError(f"module 'simcore' has no attribute {name!r}")

    def __dir__():
        return __all__
