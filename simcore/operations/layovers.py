"""What a vehicle does between two trips: its minimum layover, and where it spends it."""

from typing import NamedTuple

from simcore.inputs.tables.stop_map import StopMap
from simcore.operations.duties import Stint
from simcore.operations.inputs import DayInputs


class TurnRound(NamedTuple):
    """The engine starts the next trip no earlier than `minimum_layover` after the arrival."""

    planned: float  # s from the one trip's arrival to the next one's departure
    minimum_layover: float
    is_on_track: bool


def turn_round(ended: Stint, following: Stint, stop_map: StopMap, inputs: DayInputs) -> TurnRound:
    """layovers.csv outranks the settings. The minimum is never more than the timetable allows."""
    stop = stop_map.resolve(ended.path.stops[-1])
    rule = inputs.layovers.lookup(stop, ended.trip.line, default=inputs.usual_layover)
    planned = max(following.departure - ended.arrival, 0.0)
    is_on_track = rule.is_on_track and planned <= inputs.max_layover
    return TurnRound(planned, min(rule.shortest, planned), is_on_track)
