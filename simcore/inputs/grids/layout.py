"""Finds a block's stops, trips and times, whichever way round it stands."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from simcore.findings import Findings, quoted
from simcore.inputs.grids.blocks import Block
from simcore.inputs.grids.words import (
    CLOCK,
    DECIMAL,
    OF_A_STOP,
    OF_A_TRIP,
    REPEATS,
    event,
    likeness,
    share_known,
)
from simcore.inputs.sheets.cells import column_letters, is_no_time, spreadsheet_error
from simcore.inputs.sheets.known_names import KnownNames


@dataclass(frozen=True)
class Labels:
    """A row above the times or a column beside them. `meanings` are those of its headings."""

    meanings: frozenset[str]
    texts: list[str]
    row: int  # where the labels start

    @property
    def are_events(self) -> bool:
        filled = set(self.texts) - {""}
        return any(map(event, filled)) and all(event(text) or is_no_time(text) for text in filled)


@dataclass(frozen=True)
class Grid:
    """`times[row][column]` is as on the page. Stops run down it, unless it `is_turned`."""

    titles: list[str]
    beside: list[Labels]
    above: list[Labels]
    times: list[list[str]]
    rows: list[int]
    columns: list[int]
    is_turned: bool = False

    @property
    def of_stops(self) -> list[Labels]:
        return self.above if self.is_turned else self.beside

    @property
    def of_trips(self) -> list[Labels]:
        return self.beside if self.is_turned else self.above

    @property
    def size(self) -> tuple[int, int]:
        """The places for stops, and those for trips."""
        rows, columns = len(self.rows), len(self.columns)
        return (columns, rows) if self.is_turned else (rows, columns)

    def cell(self, stop: int, trip: int) -> tuple[str, int, int]:
        """A time's text, row number and column index."""
        row, column = (trip, stop) if self.is_turned else (stop, trip)
        return self.times[row][column], self.rows[row], self.columns[column]

    def part(self, start: int, end: int) -> "Grid":
        """Some of the rows. Only the first part has the headings."""
        return replace(
            self,
            beside=[replace(each, texts=each.texts[start:end]) for each in self.beside],
            above=[] if start else self.above,
            times=self.times[start:end],
            rows=self.rows[start:end],
        )

    @property
    def is_a_list_of_calls(self) -> bool:
        """Whether this is a table with a row for each call, under headings that are not ours."""
        headed = [each.meanings for each in self.beside]
        has_stops = any(each & OF_A_STOP and not each & OF_A_TRIP for each in headed)
        trips = (each.texts for each in self.beside if "trip" in each.meanings)
        if has_stops and any(len(set(texts) - {""}) < len(texts) for texts in trips):
            return True
        repeats = sum(2 * len(set(each.texts)) <= len(each.texts) for each in self.beside[:2])
        has_events = any(each.are_events for each in self.above)
        return len(self.columns) <= 2 and (
            (has_events and any(each & OF_A_TRIP for each in headed))
            or (len(self.beside) > 2 and repeats == 2 and not self.beside[1].are_events)
        )


def lay_out(block: Block, known: KnownNames, findings: Findings) -> list[Grid]:
    """One grid for each set of labels, since two directions may stand side by side."""
    width = max(len(row.cells) for row in block.body)
    kinds = {column: _kind(block, column, known, findings) for column in range(width)}
    used = [column for column, kind in kinds.items() if kind]
    runs = [(kind, list(columns)) for kind, columns in groupby(used, kinds.get)]
    grids = []
    for index, (kind, columns) in enumerate(runs):
        if kind == "times":
            labels = runs[index - 1 if index else 1][1] if len(runs) > 1 else []
            grid = _grid(block, labels, columns, findings)
            grids.append(replace(grid, is_turned=_is_turned(grid, known)))
    if len(grids) > 1 and grids[0].is_turned:  # the labels between are then of the same trips
        labels = [column for column in used if kinds[column] == "labels"]
        columns = [column for column in used if kinds[column] == "times"]
        return [replace(_grid(block, labels, columns, findings), is_turned=True)]
    return grids


def _kind(block: Block, column: int, known: KnownNames, findings: Findings) -> str:
    """Whether a column holds "times" or "labels", or is of no use."""
    filled = [row[column] for row in block.body if not is_no_time(row[column])]
    headings = {row.meaning(column) for row in block.above}
    if not filled or "measure" in headings:
        return ""
    is_id = bool(headings & (OF_A_STOP | OF_A_TRIP)) or all(map(known.is_a_stop, filled))
    has_clocks = any(column in row.times and likeness(row[column]) == CLOCK for row in block.body)
    if has_clocks or (not is_id and _has_numbers_for_times(block, column)):
        return "times"
    if not any(row.times and min(row.times) < column for row in block.body) or is_id:
        return "labels"
    text, where = " ".join(dict.fromkeys(filled)), f"column {column_letters(column)}"
    if REPEATS.search(text) and re.search(r"\d\s*min", text):
        message = f"{where} says {quoted(text)}. Write out each of those trips."
        findings.error("grid.repeats", message, block.body[0].number)
        return ""
    if all(spreadsheet_error(each) or likeness(each) >= DECIMAL for each in filled):
        return "times"
    if len(set(filled)) > 1 and 2 * len(filled) > len(block.body):
        later = any(row.times and max(row.times) > column for row in block.body)
        if later or not all(each[0].isdigit() for each in filled):
            return "labels"
        return "times"
    if all(map(event, filled)):
        return "labels"
    findings.warning(
        "grid.unused_column",
        f"{where} holds {quoted(text)} and no times, and is left out. If it is a trip, write "
        "its times like 07:05.",
        block.body[0].number,
    )
    return ""


def _has_numbers_for_times(block: Block, column: int) -> bool:
    """Whether a column's plain numbers are times, and not distances or the names of trips."""
    body = block.body
    if any(column in row.stops for row in block.above) and any(likeness(r[column]) for r in body):
        return True
    is_first = not any(any(row.cells[:column]) for row in body)
    is_beside_times = any(column + 1 in row.times for row in body)
    return any(column in row.times for row in body) and (is_beside_times or not is_first)


def _grid(block: Block, labels: list[int], columns: list[int], findings: Findings) -> Grid:
    for row in block.above + block.body:
        for column in labels + (columns if not row.times and row in block.above else []):
            if problem := spreadsheet_error(row[column]):
                cell = f"cell {column_letters(column)}{row.number}"
                findings.error("table.error_cell", f"{cell} {problem}", row.number)
    own = sorted(labels + columns)
    titles = [row for row in block.above if row.meaning(row.first) != "route"]  # it is no line
    return Grid(
        titles=[row.title(part) for part in (None, own) for row in titles],
        beside=[
            Labels(
                frozenset(row.meaning(column) for row in block.above),
                [row[column] for row in block.body],
                block.body[0].number,
            )
            for column in labels
        ],
        above=[
            Labels(frozenset(row.meaning(c) for c in labels), texts, row.number)
            for row in block.above
            if any(texts := [row[column] for column in columns])
        ],
        times=[[row[column] for column in columns] for row in block.body],
        rows=[row.number for row in block.body],
        columns=columns,
    )


def _is_turned(grid: Grid, known: KnownNames) -> bool:
    """Whether the stops run across and the trips down, judged by the labels on both sides."""
    if not grid.beside or not grid.above:
        return not grid.beside

    def headed(labels: list[Labels], meanings: frozenset[str]) -> int:
        return sum(bool(each.meanings & meanings) for each in labels)

    def known_share(labels: list[Labels]) -> float:
        return round(max(share_known(each.texts, known) * _fullness(each) for each in labels))

    def evidence(stops: list[Labels], trips: list[Labels]) -> tuple[float, ...]:
        return (
            headed(trips, OF_A_TRIP) > 1,
            known_share(stops),
            len(stops[0].texts) > 1,
            headed(stops, OF_A_STOP),
            any(each.are_events for each in stops),
            any(map(_are_numbered, trips)) and not all(map(_are_numbered, stops)),
        )

    return evidence(grid.above, grid.beside) > evidence(grid.beside, grid.above)


def _fullness(labels: Labels) -> float:
    return float(len(set(labels.texts) - {""}) > 1 and not labels.are_events)


def _are_numbered(labels: Labels) -> bool:
    """Like T1, T2 and T3."""
    patterns = {re.sub(r"\d+", "0", text) for text in labels.texts}
    return len(patterns) == 1 and "0" in patterns.pop()
