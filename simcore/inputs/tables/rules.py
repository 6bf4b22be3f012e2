"""Tables whose rows apply to a stop, an interval or a line, with `*` for all."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Generic, TypeVar

from simcore.inputs.sheets.table import Row, Table
from simcore.inputs.tables.periods import DayParts, bounds_of, periods_at, read_period

T = TypeVar("T", covariant=True)
D = TypeVar("D")
ALL = "*"
PERIOD = "period"  # the last of the columns, in a table that has it


@dataclass(frozen=True)
class Rules(Generic[T]):
    """Values by key. The most specific row wins, and an earlier column outranks a later one."""

    columns: tuple[str, ...]
    file: str = ""
    values: dict[tuple[str, ...], T] = field(default_factory=dict)
    rows: dict[tuple[str, ...], int] = field(default_factory=dict)
    written: dict[tuple[str, ...], int] = field(default_factory=dict)  # rows, by the file's own ids

    @cached_property
    def day_parts(self) -> DayParts:
        """The parts of the day within which the same rows hold."""
        return DayParts(time for period in self._periods for time in bounds_of(period))

    @cached_property
    def _periods(self) -> set[str]:
        return {key[-1] for key in self.values} - {ALL} if PERIOD in self.columns else set()

    def lookup(self, *key: str, default: D, at: float = 0.0) -> T | D:
        """The value of the most specific row for a key, at the time of day `at`."""
        options: list[Sequence[str]] = [(part, ALL) for part in key]
        if PERIOD in self.columns:
            options.append([*periods_at(self._periods, at), ALL])
        for pattern in product(*options):
            if pattern in self.values:
                return self.values[pattern]
        return default

    def beside(self, others: "Rules[T]") -> "Rules[T]":
        """These rules, with the rows of `others` for the keys that have none here."""
        return replace(self, values=others.values | self.values)

    def named(self) -> Iterator[tuple[str, str, int]]:
        """The column, name and row of every stop and line that a row names."""
        for key, row in self.written.items():
            for column, name in zip(self.columns, key, strict=True):
                if name != ALL and column != PERIOD:
                    yield column, name, row

    def with_aliases(self, aliases: Mapping[str, Sequence[str]]) -> "Rules[T]":
        """A row that names a stop's alias holds for that stop too, unless it has its own."""
        stops_of = defaultdict(list)
        for stop, names in aliases.items():
            for rank, name in enumerate(names, 1):
                stops_of[name].append((rank, stop))
        ranked = []
        for key, value in self.values.items():
            cells = zip(self.columns, key, strict=True)
            options = ([(0, n), *(stops_of[n] if "stop" in c else ())] for c, n in cells)
            for choice in product(*options):
                ranks, names = zip(*choice, strict=True)
                ranked.append((sum(ranks), tuple(names), value))
        ranked.sort(key=lambda each: -each[0])
        return replace(self, values={key: value for _, key, value in ranked})

    def with_stops_renamed(self, rename: Callable[[str], str]) -> "Rules[T]":
        def renamed(key: tuple[str, ...]) -> tuple[str, ...]:
            cells = zip(self.columns, key, strict=True)
            return tuple(rename(name) if "stop" in column else name for column, name in cells)

        values = {renamed(key): value for key, value in self.values.items()}
        rows = {renamed(key): row for key, row in self.rows.items()}
        return replace(self, values=values, rows=rows, written=self.rows)


def read_rules(table: Table, columns: tuple[str, ...], read: Callable[[Row], T]) -> Rules[T]:
    given = [column for column in columns if column in table.columns] or columns[:1]
    rules: Rules[T] = Rules(columns, table.findings.file or "")
    for row in table:
        key = tuple(row.text(column) or ALL for column in columns)
        if columns[-1] == PERIOD and key[-1] != ALL:
            key = (*key[:-1], row.optional(PERIOD, read_period, ALL))
        value = read(row)
        if row.valid and rules.values.setdefault(key, value) != value:
            row.reject(
                "table.contradiction",
                f"row {rules.rows[key]} gives other values for the same {' and '.join(given)}. "
                "Keep one of the two.",
            )
        rules.rows.setdefault(key, row.number)
    return rules
