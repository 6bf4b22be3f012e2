"""Reads demand.csv: how many travel from one stop to another, and when."""

import math

import numpy as np

from simcore.clock import DAY, parse_clock
from simcore.inputs.demand.content import Journeys
from simcore.inputs.limits import MOST_JOURNEYS
from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.table import Columns, Table

DEMAND_COLUMNS = Columns(("origin", "destination", "from", "to", "passengers"))


def read_journeys(table: Table) -> Journeys | None:
    """A period that ends before it starts runs past midnight."""
    if not len(table):
        return None
    for column in DEMAND_COLUMNS.required:
        for index in table.indices_of(column, {""}):
            table.row(index).required(column, str, "")
    starts, ends = (np.array(table.values(c, parse_clock, math.nan)) for c in ("from", "to"))
    for index in np.flatnonzero(starts == ends).tolist():
        table.row(index).reject("table.bad_value", "from and to are the same time. Give a period.")
    counts = np.array(table.values("passengers", number(0, MOST_JOURNEYS), 0.0))
    names = table.text("origin") + table.text("destination")
    stops = {name: place for place, name in enumerate(dict.fromkeys(names))}
    origins, destinations = np.array([stops[name] for name in names]).reshape(2, -1)
    ends = np.where(ends < starts, ends + DAY, ends)
    file, rows = table.findings.file or "", np.array(table.numbers)
    return Journeys(file, list(stops), origins, destinations, starts, ends, counts, rows)
