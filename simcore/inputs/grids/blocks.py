"""Splits a page into the grids that stand one below the other."""

from dataclasses import dataclass, field
from itertools import groupby, pairwise

from simcore.inputs.grids.page import PageRow
from simcore.inputs.grids.words import (
    DECIMAL,
    OF_A_TRIP,
    event,
    is_title,
    likeness,
)
from simcore.inputs.sheets.cells import is_no_time, spreadsheet_error


@dataclass
class Block:
    """Rows of times, with the titles and headings that belong to them."""

    above: list[PageRow]
    body: list[PageRow]
    below: list[PageRow] = field(default_factory=list)


def find_blocks(page: list[PageRow]) -> list[Block]:
    blocks: list[Block] = []
    between: list[PageRow] = []
    for has_times, group in groupby(page, key=lambda row: bool(row.times)):
        rows = list(group)
        if not has_times:
            between = rows
            continue
        if blocks and not _starts_anew(blocks[-1].body[-1], between):
            blocks[-1].body += between + rows
        else:
            if blocks:
                between = _close(blocks[-1], between, rows[0].number)
            while between and _continues(between[-1], rows[0]):
                rows.insert(0, between.pop())
            blocks.append(Block(between, rows))
        between = []
    if blocks:
        blocks[-1].below += _close(blocks[-1], between, None)
    return blocks


def _starts_anew(last: PageRow, between: list[PageRow]) -> bool:
    """Whether the rows without times start a new grid, or are only unserved or mistyped stops."""
    first_time = min(last.times)
    for before, row in pairwise([last, *between]):
        labels, rest = row.cells[:first_time], row.cells[first_time:]
        has_words = not all(map(is_no_time, rest))
        is_apart = row.number > before.number + 1
        if any(rest) and not has_words:  # a stop with a sign for each trip
            continue
        if any(map(row.is_heading, range(first_time))) or is_title(row.title()):
            return True
        if has_words and (is_apart or not any(labels) or _are_names(rest)):
            return True
        if is_apart and not rest:
            return True
    return False


def _are_names(cells: list[str]) -> bool:
    names = [cell for cell in cells if not is_no_time(cell)]
    return len(names) > 1 and all(cell[0].isalpha() for cell in names)


def _close(block: Block, rows: list[PageRow], next_body: int | None) -> list[PageRow]:
    """Adds the trailing rows that belong to a block, and returns the others."""
    taken = 0
    while taken < len(rows) and _continues(rows[taken], block.body[-1]):
        block.body.append(rows[taken])
        taken += 1
    foot = block.body[-1].number + 1
    attached = [row for step, row in enumerate(rows[taken:]) if row.number == foot + step]
    is_footer = all(row.meaning(row.first) in OF_A_TRIP for row in attached)
    if is_footer and (next_body is None or taken + len(attached) < len(rows)):
        block.above += attached
        taken += len(attached)
    return rows[taken:]


def _continues(row: PageRow, neighbour: PageRow) -> bool:
    """Whether the row at a grid's edge has times too, in another notation or spoilt."""
    if abs(row.number - neighbour.number) != 1 or row.is_heading(0) or event(row[0]):
        return False
    cells = [row[column] for column in neighbour.times if not is_no_time(row[column])]
    is_of_a_stop = not row.stops.isdisjoint(neighbour.stops - neighbour.times)
    if is_of_a_stop and any(cell[0].isdigit() for cell in cells):
        return True
    return any(likeness(cell) >= DECIMAL or spreadsheet_error(cell) for cell in cells)
