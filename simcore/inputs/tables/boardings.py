"""Reads passengers.csv: how many board each line at each stop."""

from simcore.inputs.settings.keys import OperationSettings
from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.table import Columns, Row, Table
from simcore.inputs.tables.rules import Rules, read_rules

PASSENGER_COLUMNS = Columns(("stop", "boardings_per_hour"), ("line",))

_HIGHEST_LOAD = 0.9  # the share of all time that boarding may take


def read_boardings(table: Table, settings: OperationSettings) -> Rules[float]:
    """The rates of boarding, in passengers a second."""

    def read(row: Row) -> float:
        rate = row.required("boardings_per_hour", number(0, 100_000), 0.0) / 3600
        if rate * settings.boarding_time > _HIGHEST_LOAD:
            row.reject(
                "passengers.too_many",
                f"at {settings.boarding_time:g} s each, so many would never finish boarding. Give "
                "the number for one line and direction, or lower operation.boarding_time.",
            )
        return rate

    return read_rules(table, ("stop", "line"), read)
