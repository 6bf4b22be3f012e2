"""A road table, read a column at a time: a city has a hundred thousand rows."""

import math
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import TypeVar

from simcore.findings import did_you_mean, quoted
from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.identifiers import restored_ids
from simcore.inputs.sheets.table import Table
from simcore.inputs.tables.equipment import Origin

T = TypeVar("T")

NODE, SECTION, TYPE = "node", "section", "type of road vehicle"

_MOST_COMPARISONS = 100_000  # spent on one table's suggestions; each takes one with every name


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    in_range = number(lowest, highest)

    def read(text: str) -> int:
        if not (value := in_range(text)).is_integer():
            raise ValueError("is not a whole number. Round it")
        if text.endswith(".000") and 0 < value * 1000 <= highest:
            raise ValueError(f"could mean {value:g} or {value * 1000:g}. Write one of those")
        return int(value)

    return read


class Sheet:
    """Rows go by their index. What cannot be read is reported, and has a stand-in."""

    def __init__(self, table: Table, unsure: Collection[str]) -> None:
        """The tables that name the `unsure` things lost rows, so any name may be a right one."""
        self.table, self._unsure = table, unsure
        self.has_lost_rows = table.findings.has_errors
        self._hints: dict[tuple[str, str], str] = {}
        self._comparisons = 0

    @property
    def origins(self) -> list[Origin]:
        file = self.table.findings.file or ""
        return [Origin(file, row) for row in self.table.numbers]

    def reject(self, index: int, code: str, message: str) -> None:
        self.table.findings.error(code, message, self.table.numbers[index])

    def contradict(self, index: int, message: str) -> None:
        self.reject(index, "table.contradiction", message)

    def optional(self, column: str, read: Callable[[str], T], default: T) -> list[T]:
        return self.table.values(column, read, default)

    def required(self, column: str, read: Callable[[str], float]) -> list[float]:
        """A column that must be filled. A bad cell becomes NaN, which causes no more findings."""
        self._require(column)
        return self.optional(column, read, math.nan)

    def ids(self, column: str, known: Collection[str] = ()) -> list[str]:
        texts = self.table.text(column)
        meant = restored_ids(texts, known, self.table.findings)
        return [meant.get(text, text) for text in texts] if meant else texts

    def own_ids(self, column: str) -> list[str]:
        """The names that this table gives, each of which may stand once."""
        self._require(column)
        names = self.ids(column)
        for index, first in self.doubles([name or None for name in names]):
            self.contradict(
                index,
                f"row {first} has the {column.replace('_', ' ')} {quoted(names[index])} too. "
                "Rename or remove one.",
            )
        return names

    def references(
        self, column: str, what: str, known: Collection[str], is_required: bool = True
    ) -> list[str]:
        if is_required:
            self._require(column)
        names = self.ids(column, known)
        if unknown := set(names).difference(known, [""]):
            for index, name in enumerate(names):
                if name in unknown:
                    self.reject_name(index, column, what, name, known)
        return names

    def reject_name(
        self, index: int, column: str, what: str, name: str, known: Collection[str]
    ) -> None:
        if what in self._unsure:
            return
        if (what, name) not in self._hints:
            near = known if self._comparisons < _MOST_COMPARISONS else ()
            self._comparisons += len(near)
            advice = f"Correct it, or add that {what}."
            self._hints[what, name] = did_you_mean(name, iter(near), advice)
        message = f"{column} {quoted(name)} is not a known {what}. {self._hints[what, name]}"
        self.reject(index, "road.unknown_name", message)

    def doubles(self, keys: Sequence[Hashable]) -> list[tuple[int, int]]:
        """The index of each repeated key, with the row where it first stood. None is skipped."""
        if len(set(keys)) == len(keys):
            return []
        firsts: dict[Hashable, int] = {}
        return [
            (index, self.table.numbers[first])
            for index, key in enumerate(keys)
            if key is not None and (first := firsts.setdefault(key, index)) != index
        ]

    def _require(self, column: str) -> None:
        for index in self.table.indices_of(column, [""]):
            self.reject(index, "table.missing_value", f"{column} is empty. Fill it in.")
