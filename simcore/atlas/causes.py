"""The causes of a scenario's lost time, with their places named."""

from simcore.atlas.junctions import name_junctions
from simcore.experiments.experiment import HindranceLog
from simcore.kpis.causes import Causes
from simcore.scenario.intervals import Intervals
from simcore.scenario.scenario import Scenario


def hindrance_log(scenario: Scenario) -> HindranceLog:
    places, place_of_cause = name_junctions(scenario.day)
    return HindranceLog(Causes(places, Intervals.of(scenario)), place_of_cause)


def log_for_lights(scenario: Scenario) -> HindranceLog | None:
    """A log of lost time if there are lights to rank, since logging slows a run."""
    return hindrance_log(scenario) if scenario.day.lights else None
