"""Monitoring: a record of every message, and of the values that ports take."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from simcore.cosim.values import Value, as_text

Row: TypeAlias = list[Any]
MESSAGE, STATE, LATENCY, ESTIMATES = "message", "state", "latency", "estimates"


@dataclass
class Figures:
    count: int = 0
    total: float = 0.0
    most: float = 0.0

    def add(self, value: float) -> None:
        self.count, self.total, self.most = (
            self.count + 1,
            self.total + value,
            max(self.most, value),
        )


class Monitor:
    def __init__(self, write: Callable[[Row], None]) -> None:
        self.write = write
        self._values: dict[str, Value] = {}

    def state(self, now: int, port: str, value: Value) -> None:
        if self._values.get(port) != value:
            self._values[port] = value
            self.write([STATE, now, port, as_text(value)])

    def figures(self, kind: str, link: str, figures: Figures) -> None:
        if figures.count:
            self.write([kind, link, figures.count, figures.total, figures.most])


@contextmanager
def monitoring_file(folder: Path, run: int, federate: str) -> Iterator[Callable[[Row], None]]:
    """Each row is written at once, so that a federate that dies leaves its last messages."""
    with (folder / f"{run}-{federate}.rows").open("w", buffering=1, encoding="ascii") as file:
        yield lambda row: print(json.dumps(row), file=file)


def rows_of(folder: Path, run: int) -> Iterator[Row]:
    for file in sorted(folder.glob(f"{run}-*.rows")):
        with file.open(encoding="ascii") as lines:
            yield from (json.loads(line) for line in lines if line.endswith("\n"))
