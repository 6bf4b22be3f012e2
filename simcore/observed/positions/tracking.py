"""What became of the positions and trip updates, in counts."""

from collections import Counter
from dataclasses import dataclass, field

from simcore.findings import Findings, counted


@dataclass
class Tracking:
    positions: int = 0  # as read
    repeats: int = 0
    of_trams: int = 0  # no repeats, and of vehicles that made a run
    followed: int = 0  # on a run from stop to stop
    interval: float = 0.0  # s, the median between those
    updates: int = 0  # of one call each, as read
    visits_from_positions: int = 0
    visits_from_updates: int = 0
    untimed_visits: int = 0  # that a run passed unseen
    runs: int = 0
    runs_by_time: int = 0  # whose trip was found by the timetable, and not by an id
    unsure_runs: int = 0  # of those

    @property
    def records(self) -> int:
        return self.positions + self.updates

    @property
    def used(self) -> int:
        return self.followed + self.visits_from_updates


@dataclass
class Faults:
    """Counts each kind of fault over all files, and keeps where it first was."""

    counts: Counter[str] = field(default_factory=Counter)
    _firsts: dict[str, tuple[str, int | None, str]] = field(default_factory=dict)

    def add(self, code: str, count: int, file: str, row: int | None = None, why: str = "") -> None:
        if count:
            self.counts[code] += count
            self._firsts.setdefault(code, (file, row, why))

    def report(self, code: str, noun: str, what: str, findings: Findings) -> None:
        if code in self._firsts:
            file, row, why = self._firsts[code]
            place = f"{file}, row {row}" if row else file
            first = f" The first is {'in ' if row else ''}{place}" if file != findings.file else ""
            first += f"{':' if first else ' In the first,'} {why}." if why else "." * bool(first)
            message = f"{what}: {counted(self.counts[code], noun)}.{first}"
            findings.warning(code, message, row if file == findings.file else None)
