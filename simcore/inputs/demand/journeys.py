"""Reads demand.csv: how many travel from one stop to another, and when."""

from collections.abc import Sequence

import numpy as np

from simcore.clock import format_clock
from simcore.findings import Findings, quoted
from simcore.inputs.demand.columns import WHOLE_DAY, Period, amounts, periods, require
from simcore.inputs.demand.content import Journeys
from simcore.inputs.sheets.table import Columns, Table

DEMAND_COLUMNS = Columns(("origin", "destination", "passengers"), ("from", "to"))


def read_journeys(table: Table, period: Period = WHOLE_DAY) -> Journeys | None:
    """`period` holds if the table gives no times."""
    if not len(table):
        return None
    require(table, *DEMAND_COLUMNS.required)
    counts = np.nan_to_num(amounts(table, "passengers"))
    names = table.text("origin") + table.text("destination")
    stops = {name: place for place, name in enumerate(dict.fromkeys(names))}
    origins, destinations = np.array([stops[name] for name in names]).reshape(2, -1)
    file, rows = table.findings.file or "", np.array(table.numbers)
    return Journeys(file, list(stops), origins, destinations, *periods(table, period), counts, rows)


def joined_journeys(pieces: Sequence[Journeys], file: str, findings: Findings) -> Journeys | None:
    """Of several sheets or matrices. They add up, unless they give the same journeys."""
    if len(pieces) < 2:
        return next(iter(pieces), None)
    names = dict.fromkeys(stop for piece in pieces for stop in piece.stops)
    stops = {name: place for place, name in enumerate(names)}
    columns = []
    for number, piece in enumerate(pieces):
        own, owner = np.array([stops[s] for s in piece.stops]), np.full(len(piece.counts), number)
        pairs = own[piece.origins], own[piece.destinations]
        columns.append((*pairs, piece.starts, piece.ends, piece.counts, piece.rows, owner))
    origins, destinations, starts, ends, counts, rows, owners = map(
        np.concatenate, zip(*columns, strict=True)
    )
    order = np.lexsort((np.nan_to_num(starts, nan=-np.inf), destinations, origins))
    first, second = order[:-1], order[1:]
    is_twice = (origins[first] == origins[second]) & (destinations[first] == destinations[second])
    is_twice &= (owners[first] != owners[second]) & ~(ends[first] <= starts[second])
    for one, other in zip(first[is_twice][:1], second[is_twice][:1], strict=True):
        origin, destination = (quoted([*stops][each[one]]) for each in (origins, destinations))
        when = "" if np.isnan(starts[other]) else f" at {format_clock(starts[other])[:-3]}"
        findings.about(pieces[owners[other]].file).error(
            "table.contradiction",
            f"the journeys from {origin} to {destination}{when} are also in "
            f"{pieces[owners[one]].file}, row {rows[one]}. Give each sheet its own period, in a "
            "title like 07:00-09:00, or hide all but one.",
            int(rows[other]),
        )
    if is_one_sheet := len({piece.file for piece in pieces}) == 1:
        file = pieces[0].file
    own_rows = rows if is_one_sheet else None
    return Journeys(file, [*stops], origins, destinations, starts, ends, counts, own_rows)
