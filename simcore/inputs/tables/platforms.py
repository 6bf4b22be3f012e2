"""Reads platforms.csv: how many vehicles can halt at a stop at once."""

from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.table import Columns, Row, Table
from simcore.inputs.tables.rules import Rules, read_rules

PLATFORM_COLUMNS = Columns(("stop", "places"))
MOST_PLACES = 20


def read_places(table: Table) -> Rules[int]:
    def read(row: Row) -> int:
        return row.required("places", _places, 1)

    return read_rules(table, ("stop",), read)


def _places(text: str) -> int:
    if (places := number(1, MOST_PLACES)(text)) % 1:
        raise ValueError("is not a whole number. Give how many vehicles fit at the platform")
    return int(places)
