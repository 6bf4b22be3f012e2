"""Reads layovers.csv: what a vehicle does between two trips, where the setting does not hold."""

from dataclasses import dataclass

from simcore.inputs.settings.keys import OperationSettings
from simcore.inputs.sheets.cells import number, one_of
from simcore.inputs.sheets.table import Columns, Row, Table
from simcore.inputs.tables.rules import Rules, read_rules

LAYOVER_COLUMNS = Columns(("stop", "layover"), ("line", "min_layover"))


@dataclass(frozen=True)
class Layover:
    is_on_track: bool
    shortest: float

    @staticmethod
    def usual(settings: OperationSettings) -> "Layover":
        return Layover(settings.layover == "on_track", settings.min_layover)


def read_layovers(table: Table, settings: OperationSettings) -> Rules[Layover]:
    """The layovers, by the last stop and the line of the trip that ends."""

    def read(row: Row) -> Layover:
        where = row.optional("layover", one_of(("off_track", "on_track")), "") or settings.layover
        shortest = row.optional("min_layover", number(0, 86_400), settings.min_layover)
        return Layover(where == "on_track", shortest)

    return read_rules(table, ("stop", "line"), read)
