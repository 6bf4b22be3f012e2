"""Finds the rows of totals that a spreadsheet has below its data."""

import re
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from simcore.findings import quoted
from simcore.inputs.sheets.cells import is_figure, is_no_time, number
from simcore.inputs.sheets.table import Columns, Row, Table
from simcore.inputs.sheets.units import UNITS
from simcore.names import searchable

TOTAL = (
    r"(grand |row |column |sub-?)?(totals?|sum)( .*)?|.* (total|ergebnis)|totale|totaal"
    r"|(zwischen)?summe|gesamt(ergebnis|summe)?|insgesamt|ergebnis"
    r"|suma( ko[nń]cowa)?|razem|og[oó][lł]em|celkem|somme|σ|∑"  # noqa: RUF001
)

_TOTAL = re.compile(TOTAL)
_ROUNDING = 0.005  # of a sum whose terms are shown rounded


def is_a_total(label: str) -> bool:
    plain = label.lower() if label.isascii() else searchable(label)
    return bool(_TOTAL.fullmatch(plain.strip(" :")))


def rows_of_totals(table: Table, columns: Columns, labels: Mapping[int, str]) -> set[int]:
    """Of the rows with `labels` like Total, those that add up or are too empty to be data.

    A label alone does not tell: a depot may be called Total Garage. `labels` go by row number.
    """
    figures = [[*map(_value, texts)] for name, texts in table.columns.items() if name in UNITS]
    values = np.array(figures).reshape(-1, len(table)).T
    totals = set[int]()
    since_the_last, of_all = np.zeros((2, len(figures)))
    for index, at in enumerate(table.numbers):
        if at in labels and _has_only_figures(row := table.row(index)):
            label, stated = quoted(labels[at]), values[index]
            adds_up = np.isclose(stated, [since_the_last, of_all], rtol=_ROUNDING) & (stated != 0)
            if adds_up.any() or any(is_no_time(row.text(name)) for name in columns.required):
                totals.add(index)
                since_the_last[:] = 0
                message = f"the row {label} is a total, and is skipped."
                table.findings.info("table.total_row", message, at)
                continue
            table.findings.warning(
                "table.like_a_total",
                f"the row {label} is not the sum of those above, so it is not skipped as a total. "
                "If it is one, remove it.",
                at,
            )
        since_the_last += values[index]
        of_all += values[index]
    return totals


def _has_only_figures(row: Row) -> bool:
    return all(is_figure(t) or is_no_time(t) or is_a_total(t) for t in row.cells.values())


def _value(text: str) -> float:
    with suppress(ValueError):
        return number(-1e12, 1e12, is_measured=True)(text)
    return 0.0
