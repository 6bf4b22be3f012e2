"""What the day's plan is made from, beside the network and the trips."""

from dataclasses import dataclass

from simcore.inputs.tables.disruptions import Disruption
from simcore.inputs.tables.equipment import Equipment
from simcore.inputs.tables.layovers import Layover
from simcore.inputs.tables.rules import Rules
from simcore.inputs.tables.station_tracks import Alternatives
from simcore.inputs.tables.vehicles import VehicleType
from simcore.inputs.timetable.selection import Unselected


@dataclass(frozen=True)
class DayInputs:
    vehicle_types: dict[str, VehicleType]
    use_blocks: bool
    unselected: tuple[Unselected, ...]
    layovers: Rules[Layover]
    usual_layover: Layover
    max_layover: float  # s; a vehicle that has longer leaves the track
    leaves_without_room: bool
    gap: float  # m between standing vehicles
    equipment: Equipment
    station_tracks: Alternatives
    changes_tracks: bool  # whether the dispatcher may use those
    disruptions: tuple[Disruption, ...]
