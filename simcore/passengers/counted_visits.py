"""Finds the stop visits that each row of the counts is about."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.clock import DAY, format_clock
from simcore.findings import Findings
from simcore.inputs.demand.content import Counts
from simcore.passengers.assuming import PEAKING
from simcore.passengers.checks import size_of
from simcore.passengers.count_checks import known_counts
from simcore.passengers.places import Places
from simcore.passengers.service import Service
from simcore.passengers.whole_day import WholeDay

_BALANCED = 0.01  # of the boardings


@dataclass(frozen=True)
class Cells:
    """The boardings or the alightings: a cell for each row of the counts."""

    noun: str
    targets: Floats  # 0 where nothing is counted
    of_visit: Ints  # -1 for a visit with no count. One more entry, of -1, stands for no visit


@dataclass(frozen=True)
class Counted:
    counts: Counts
    on: Cells
    off: Cells
    # For an alighting that falls in no period, the cell by the time of its boarding.
    off_by_boarding: "PeriodIndex"
    goes_by_boarding: bool  # each period balances, so its alightings are of its own boardings
    is_free: Bools  # by visit: nobody has counted the alightings of its line
    known_share: float  # of the boardings: at stops that trams call at

    def alighting_cells(self, boarded: Floats, visits: Ints) -> Ints:
        """For those who boarded at these times."""
        cells = self.off.of_visit[visits]
        asked = np.flatnonzero((visits >= 0) & (self.goes_by_boarding | (cells < 0)))
        found = self.off_by_boarding.cells(visits[asked], boarded[asked])
        cells[asked] = np.where(found >= 0, found, cells[asked])
        return cells

    def describe(self, row: int, places: Places) -> str:
        stop, line, start = self.counts.stops[row], self.counts.lines[row], self.counts.starts[row]
        name = places.stops[stop].name if stop in places.stops else stop
        where = f"at {name}" + f" ({stop})" * (name != stop) + f" on line {line}" * bool(line)
        if np.isnan(start):
            return where
        return f"{where}, {format_clock(start)[:-3]}-{format_clock(self.counts.ends[row])[:-3]}"

    def row(self, row: int) -> int | None:
        return None if self.counts.rows is None else int(self.counts.rows[row])


@dataclass(frozen=True)
class PeriodIndex:
    """The row of the counts for a stop and line, at any time."""

    cuts: Floats
    rows: Ints  # by kind of call, and by the time between two cuts
    kind_of_visit: Ints

    def cells(self, visits: Ints, times: Floats) -> Ints:
        return self.rows[self.kind_of_visit[visits], np.searchsorted(self.cuts, times, "right")]


@dataclass(frozen=True)
class _Calls:
    """A service's visits at which passengers can board, or else alight."""

    service: Service
    is_boarding: bool

    @property
    def times(self) -> Floats:
        return self.service.departures if self.is_boarding else self.service.arrivals

    @cached_property
    def kinds(self) -> dict[tuple[str, str], int]:
        keys = zip(self.service.stop_of_call, self.service.line_of_call, strict=True)
        return {key: number for number, key in enumerate(dict.fromkeys(keys))}

    @cached_property
    def kind_of_visit(self) -> Ints:
        keys = zip(self.service.stop_of_call, self.service.line_of_call, strict=True)
        return np.array([self.kinds[key] for key in keys])[self.service.calls]

    @cached_property
    def _by_stop(self) -> dict[str, dict[str, Ints]]:
        is_end = self.service.is_last if self.is_boarding else self.service.is_first
        visits = np.flatnonzero(~is_end)
        visits = visits[np.argsort(self.kind_of_visit[visits], kind="stable")]
        firsts = np.searchsorted(self.kind_of_visit[visits], np.arange(len(self.kinds) + 1))
        found: dict[str, dict[str, Ints]] = defaultdict(dict)
        for (stop, line), kind in self.kinds.items():
            found[stop][line] = visits[firsts[kind] : firsts[kind + 1]]
        return found

    def kinds_at(self, ids: Iterable[str], line: str) -> list[tuple[str, str]]:
        return [(s, each) for s in ids for each in self._by_stop.get(s, ()) if line in ("", each)]

    def visits(self, ids: Iterable[str], line: str, start: float, end: float) -> Ints:
        own = [self._by_stop[stop][each] for stop, each in self.kinds_at(ids, line)]
        visits = np.concatenate([np.zeros(0, np.int64), *own])
        return visits if np.isnan(start) else visits[_is_within(self.times[visits], start, end)]


def counted_visits(
    counts: Counts, service: Service, places: Places, day: WholeDay, findings: Findings
) -> Counted:
    @cache
    def ids_of(text: str) -> list[str]:
        own = [stop for place in places.meant_by(text)[:1] for stop in places.ids[place]]
        return [stop for stop in places.ids_of(text) if stop in own]

    ids = [ids_of(text) for text in counts.stops]
    counts, known_share = known_counts(counts, ids, places, day, findings)
    boarding, alighting = _Calls(service, True), _Calls(service, False)
    on, off = (_cells(counts, ids, calls, day, findings) for calls in (boarding, alighting))
    lines = np.array(service.line_of_call)[service.calls]
    is_free = ~np.isin(lines, np.unique(lines[off.of_visit[:-1] >= 0]))
    by_boarding = _by_period(counts, ids, alighting, off)
    return Counted(counts, on, off, by_boarding, _periods_balance(counts), is_free, known_share)


def _cells(
    counts: Counts, ids: Sequence[list[str]], calls: _Calls, day: WholeDay, findings: Findings
) -> Cells:
    """Rows about the same calls add up. A wider row, like a day's total, includes the narrower."""
    noun = "boarding" if calls.is_boarding else "alighting"
    figures = counts.boardings if calls.is_boarding else counts.alightings
    targets, whole = np.nan_to_num(figures), _Calls(day.service, calls.is_boarding)
    visits, same, repeats = dict[int, Ints](), dict[tuple[object, ...], int](), []
    weights = [day.busyness.at(each.times) ** (PEAKING - 1) for each in (calls, whole)]
    for row in np.flatnonzero(~np.isnan(figures)).tolist():
        key = counts.lines[row], counts.starts[row], counts.ends[row]
        own = calls.visits(ids[row], *key)
        if not day.is_simulated:
            every = whole.visits({*ids[row], *day.ids_of(counts.stops[row])}, *key)
            if len(every):
                targets[row] *= min(weights[0][own].sum() / weights[1][every].sum(), 1.0)
        first = same.setdefault((own.tobytes(), str(key[1:])), row) if len(own) else row
        if first == row:
            visits[row] = own
        else:
            repeats.append((row, targets[row]))
            targets[first], targets[row] = targets[first] + targets[row], 0.0
    if repeats and calls.is_boarding:
        findings.warning(
            "passengers.counted_twice",
            f"{len(repeats):,} of its rows are for the same stop, line and period as another. "
            f"Their {size_of(sum(size for _, size in repeats), targets.sum(), noun)} are added. "
            "That is right for two directions. For several days, give their mean.",
            None if counts.rows is None else int(counts.rows[repeats[0][0]]),
        )
    of_visit, each = np.full(len(calls.times) + 1, -1), np.zeros(len(calls.times))
    for row in sorted(visits, key=lambda row: len(visits[row])):
        free = visits[row][of_visit[visits[row]] < 0]
        rest = max(targets[row] - each[visits[row]].sum(), 0.0)
        targets[row] = rest if len(free) or rest >= 0.5 else 0.0
        of_visit[free], each[free] = row, rest / max(len(free), 1)
    return Cells(noun, targets, of_visit)


def _by_period(counts: Counts, ids: Sequence[list[str]], calls: _Calls, off: Cells) -> PeriodIndex:
    bounds = np.concatenate([counts.starts, counts.ends])
    cuts = np.unique(np.round(bounds[~np.isnan(bounds)] / 60) * 60)
    rows, middles = np.full((len(calls.kinds), len(cuts) + 1), -1), np.append(-DAY, cuts + 1)
    is_used = (off.targets > 0) | np.isin(np.arange(len(ids)), off.of_visit)
    timed = np.flatnonzero(is_used & ~np.isnan(counts.starts))
    for row in timed[np.argsort((counts.starts - counts.ends)[timed], kind="stable")].tolist():
        is_within = _is_within(middles, counts.starts[row], counts.ends[row])
        for key in calls.kinds_at(ids[row], counts.lines[row]):
            rows[calls.kinds[key], is_within] = row
    return PeriodIndex(cuts, rows, calls.kind_of_visit)


def _periods_balance(counts: Counts) -> bool:
    """Whether as many alight as board in each period. Counted by the clock, they would not."""
    keys = np.nan_to_num(counts.starts * DAY * 4 + counts.ends, nan=-1.0)
    periods = np.unique(keys, return_inverse=True)[1]
    on, off = (
        np.bincount(periods, np.nan_to_num(e)) for e in (counts.boardings, counts.alightings)
    )
    return bool(np.abs(on - off * on.sum() / (off.sum() or 1.0)).sum() <= _BALANCED * on.sum())


def _is_within(times: Floats, start: float, end: float) -> Bools:
    """A period after midnight holds for the night after as well."""
    return ((start <= times) & (times < end)) | ((start + DAY <= times) & (times < end + DAY))
