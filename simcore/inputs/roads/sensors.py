"""Reads road_sensors.csv."""

from simcore.inputs.roads.content import Sensor
from simcore.inputs.roads.names import RoadNames
from simcore.inputs.roads.sheet import Sheet
from simcore.inputs.sheets.table import Columns

SENSOR_COLUMNS = Columns(("sensor", "section"))


def read_sensors(sheet: Sheet, names: RoadNames) -> tuple[Sensor, ...]:
    return tuple(map(Sensor, sheet.own_ids("sensor"), names.sections_in(sheet, "section")))
