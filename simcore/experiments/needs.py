"""What a study needs of its scenario."""

from simcore.findings import Finding, ScenarioError
from simcore.scenario.scenario import Scenario


def roads_alone(purpose: str) -> str:
    return f"{purpose} needs trams, and this scenario has roads alone. Add a track and a timetable."


def require_trams(scenario: Scenario, purpose: str) -> None:
    if not scenario.day.timetable.trips:
        raise ScenarioError([Finding("error", "scenario.no_trams", roads_alone(purpose))])
