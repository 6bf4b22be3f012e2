"""What a study needs of its scenario."""

from simcore.findings import Finding, ScenarioError
from simcore.model.scenario import Scenario


def roads_alone(purpose: str) -> str:
    return f"{purpose} needs trams, and this scenario has roads alone. Add a track and a timetable."


def require_trams(scenario: Scenario, purpose: str) -> None:
    if not scenario.inputs.timetable.trips:
        raise ScenarioError([Finding("error", "scenario.no_trams", roads_alone(purpose))])
