"""Finds the grids on a page."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from simcore.clock import DAY
from simcore.findings import Findings, quoted
from simcore.inputs.grids.blocks import find_blocks
from simcore.inputs.grids.layout import Grid, lay_out
from simcore.inputs.grids.page import PageRow, read_page
from simcore.inputs.grids.words import CLOCK, OF_A_STOP, OF_A_TRIP, likeness, line_in
from simcore.inputs.sheets.cells import is_no_time
from simcore.inputs.sheets.csv_files import find_header
from simcore.inputs.sheets.known_names import KnownNames
from simcore.inputs.sheets.time_notation import Notation
from simcore.inputs.timetable.table import TIMETABLE_COLUMNS

_LEAST_SHARE = 0.7  # of cells that are times, and of times that rise, in a file of any name


def has_grid(text: str, is_named: bool) -> bool:
    """Whether the text holds a grid. If it `is_named` as the timetable, any times will do."""
    names = find_header(text, TIMETABLE_COLUMNS).names
    found = [name for name in names if name in TIMETABLE_COLUMNS.required]
    if {"trip", "stop"} <= set(found) or 3 <= len(found) == len(set(found)):
        return False
    page = read_page(text, KnownNames(), Findings())
    grids = find_grids(page, KnownNames(), Findings())
    if any(grid.is_a_list_of_calls for grid in grids):
        return False
    return any(row.times for row in page) if is_named else any(map(_is_convincing, grids))


def find_grids(page: list[PageRow], known: KnownNames, findings: Findings) -> list[Grid]:
    grids: list[Grid] = []
    for block in find_blocks(page):
        left_out = [row for row in block.below if not all(map(is_no_time, row.cells[1:]))]
        found = lay_out(block, known, findings)
        for grid in found:
            last = grids[-1] if grids else None
            if last and last.is_turned and not grid.above and grid.columns == last.columns:
                grid = _under_headings_of(last, grid)
            if grid.size[0] < 2 or not grid.of_stops:
                left_out += block.body
            else:
                grids += [grid] if grid.is_turned else _parted_at_gaps(grid, findings)
        for row in left_out if found else left_out + block.body:
            text = " ".join(filter(None, row.cells))
            findings.warning(
                "grid.unused_row",
                f"{quoted(text)} is no part of a grid of stops and times, and is left out. "
                "If it is a stop or a trip, move it to the others and check its times.",
                row.number,
            )
    return grids


def times_of(grid: Grid, notation: Notation) -> list[list[float]]:
    """NaN where there is no time, or none that can be read."""
    seconds = dict.fromkeys((text for row in grid.times for text in row), math.nan)
    for text in seconds:
        with suppress(ValueError):
            seconds[text] = notation.read(text)
    return [[seconds[text] for text in row] for row in grid.times]


def notation_of(*grids: Grid) -> Notation:
    return Notation.of({text for grid in grids for row in grid.times for text in row})


def step(earlier: float, later: float) -> float:
    """The seconds between two clock times, the shorter way round the clock."""
    return math.remainder(later - earlier, DAY)


def _under_headings_of(last: Grid, grid: Grid) -> Grid:
    """Gives a grid below a subtitle the headings of the grid above, which it continues."""
    beside = grid.beside
    if len(beside) == len(last.beside):
        pairs = zip(last.beside, beside, strict=True)
        beside = [replace(labels, texts=own.texts) for labels, own in pairs]
    titles = grid.titles if any(map(line_in, grid.titles)) else last.titles
    return replace(grid, titles=titles, above=last.above, beside=beside, is_turned=True)


def _parted_at_gaps(grid: Grid, findings: Findings) -> Iterator[Grid]:
    """After rows without times, the trips go on unless the times or the stops start again."""
    times = times_of(grid, notation_of(grid))
    timed = [index for index, row in enumerate(times) if not all(map(math.isnan, row))]
    pairs = list(pairwise(timed))
    gaps = [(a, b) for a, b in pairs if grid.rows[b] - grid.rows[a] > 1]
    labels = list(zip(*(each.texts for each in grid.beside), strict=True))
    start = 0
    for above, below in gaps if len(gaps) < len(pairs) else ():
        if any(any(grid.times[between]) for between in range(above + 1, below)):
            continue
        steps = [step(*pair) for pair in zip(times[above], times[below], strict=True)]
        goes_back = sum(each < 0 for each in steps) > sum(each >= 0 for each in steps)
        following = labels[below : below + 2]
        returns = len(following) == 2 and set(following) <= set(labels[start : above + 1])
        if (goes_back or returns) and above > start:
            yield grid.part(start, below)
            start = below
        elif start or not grid.above:
            findings.warning(
                "grid.gap",
                "the trips are taken to go on below the rows without times. If another grid "
                "starts here, give it a title or a row of trip names.",
                grid.rows[below],
            )
    yield grid.part(start, len(times))


def _is_convincing(grid: Grid) -> bool:
    texts = [text for row in grid.times for text in row if not is_no_time(text)]
    headings = {meaning for each in grid.beside for meaning in each.meanings}
    is_headed = bool(headings & (OF_A_STOP | OF_A_TRIP))
    if not any(likeness(text) == CLOCK for text in texts):  # numbers by stop may well be counts
        is_of_trips = headings & OF_A_TRIP or any(map(line_in, grid.titles))
        if len(grid.columns) < 2 or not is_of_trips:
            return False
    times = times_of(grid, notation_of(grid))
    trips = times if grid.is_turned else zip(*times, strict=True)
    calls = [[time for time in trip if not math.isnan(time)] for trip in trips]
    rises = [0 <= step(a, b) <= 3600 for trip in calls for a, b in pairwise(trip)]
    is_read = sum(map(len, calls)) >= _LEAST_SHARE * len(texts)
    return is_read and sum(rises) >= max(_LEAST_SHARE * len(rises), 1 if is_headed else 2)
