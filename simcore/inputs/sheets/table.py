"""Named columns of text, with the row numbers that a spreadsheet shows."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

from simcore.findings import Findings, quoted
from simcore.inputs.sheets.units import UNITS, name_and_unit

T = TypeVar("T")

PADDING = " \t\r\n\u00a0\u200b\u202f\ufeff"

_NO_LETTER = re.compile(r"[\W_]+")


@dataclass(frozen=True)
class Columns:
    """The columns of one kind of table."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @property
    def known(self) -> tuple[str, ...]:
        return self.required + self.optional

    def name_of(self, cell: str) -> str:
        """A header's cell as a column name, whatever its letter case, spaces, signs and unit."""
        bare, plain = _spellings(cell)
        if cell.rstrip(PADDING).endswith((")", "]")) and bare not in self._by_letters:
            name = self._by_letters.get(_spellings(name_and_unit(cell)[0])[0], plain)
            return name if name in UNITS else plain
        return self._by_letters.get(bare, plain)

    @cached_property
    def _by_letters(self) -> dict[str, str]:
        return {_spellings(name)[0]: name for name in self.known}


@dataclass
class Row:
    """One row. A cell that cannot be read is reported, and leaves the row not `valid`."""

    number: int
    cells: dict[str, str]
    findings: Findings
    valid: bool = True

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def optional(self, column: str, read: Callable[[str], T], default: T) -> T:
        if not (text := self.text(column)):
            return default
        try:
            return read(text)
        except ValueError as error:
            self.reject("table.bad_value", f"{column} {quoted(text)} {error}.")
            return default

    def required(self, column: str, read: Callable[[str], T], stand_in: T) -> T:
        if not self.text(column):
            self.reject("table.missing_value", f"{column} is empty. Fill it in.")
        return self.optional(column, read, stand_in)

    def reject(self, code: str, message: str) -> None:
        self.valid = False
        self.findings.error(code, message, self.number)


@dataclass(frozen=True)
class Table:
    numbers: list[int]
    columns: dict[str, list[str]]
    findings: Findings

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[Row]:
        return map(self.row, range(len(self)))

    def row(self, index: int) -> Row:
        cells = {name: column[index] for name, column in self.columns.items()}
        return Row(self.numbers[index], cells, self.findings)

    def text(self, column: str) -> list[str]:
        return self.columns.get(column) or [""] * len(self)

    def indices_of(self, column: str, wanted: Collection[str]) -> list[int]:
        """The rows with one of these texts."""
        return [i for i, text in enumerate(self.text(column)) if text in wanted] if wanted else []

    def without(self, indices: set[int]) -> "Table":
        if not indices:
            return self
        kept = [index for index in range(len(self)) if index not in indices]
        columns = {name: [texts[index] for index in kept] for name, texts in self.columns.items()}
        return Table([self.numbers[index] for index in kept], columns, self.findings)

    def values(self, column: str, read: Callable[[str], T], default: T) -> list[T]:
        """A whole column. Each distinct text is read once, which suits long tables."""
        if not (texts := self.columns.get(column)):
            return [default] * len(self)
        known: dict[str, T] = {"": default}
        for text in (distinct := set(texts) - {""}):
            with suppress(ValueError):
                known[text] = read(text)
        for index in self.indices_of(column, distinct - known.keys()):
            self.row(index).optional(column, read, default)  # reports it
        return [known.get(text, default) for text in texts]


@lru_cache(4096)  # an unknown file is tried as every kind of table
def _spellings(name: str) -> tuple[str, str]:
    """A header cell in two normal forms: letters only, and lower case with underscores."""
    return _NO_LETTER.sub("", name.lower()), re.sub(r"[\s-]+", "_", name.strip(PADDING).lower())
