"""Railcast's simulator. The names exported here are its whole public interface."""

from simcore.examples import write_example
from simcore.experiments.deadlock import DeadlockError
from simcore.findings import Finding, RailcastError, ScenarioError
from simcore.model.scenario import Scenario, load_scenario
from simcore.results.advising import AdviceResult, advise
from simcore.results.calibrating import CalibrationResult, calibrate
from simcore.results.comparing import ComparisonResult, compare
from simcore.results.inspection import inspect_scenario
from simcore.results.running import RunResult, run

__all__ = [
    "AdviceResult",
    "CalibrationResult",
    "ComparisonResult",
    "DeadlockError",
    "Finding",
    "RailcastError",
    "RunResult",
    "Scenario",
    "ScenarioError",
    "advise",
    "calibrate",
    "compare",
    "inspect_scenario",
    "load_scenario",
    "run",
    "write_example",
]
