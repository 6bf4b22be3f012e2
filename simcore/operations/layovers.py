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


def driven_beyond(ended: Stint, following: Stint) -> float | None:
    """The seconds between two stints beyond the map. None if the vehicle stays on the map."""
    after, before = ended.beyond_after, following.beyond_before
    return None if after is None and before is None else (after or 0.0) + (before or 0.0)


def turn_round(ended: Stint, following: Stint, stop_map: StopMap, inputs: DayInputs) -> TurnRound:
    """layovers.csv outranks the settings. The minimum is never more than the timetable allows.

    A vehicle that leaves the map needs the timetable's running time there on top of it.
    """
    stop = stop_map.resolve(ended.path.stops[-1])
    rule = inputs.layovers.lookup(stop, ended.trip.line, default=inputs.usual_layover)
    planned = max(following.departure - ended.arrival, 0.0)
    if (beyond := driven_beyond(ended, following)) is not None:
        return TurnRound(planned, min(beyond + rule.shortest, planned), False)
    is_on_track = rule.is_on_track and planned <= inputs.max_layover
    return TurnRound(planned, min(rule.shortest, planned), is_on_track)
