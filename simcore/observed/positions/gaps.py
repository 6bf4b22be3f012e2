"""Says when nothing was recorded: by a recorder's own list, or by the silence of the feed."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.clock import DAY, format_clock
from simcore.findings import Findings, counted, quoted
from simcore.inputs.files.text import decode
from simcore.inputs.sheets.csv_files import read_table
from simcore.inputs.sheets.table import Columns
from simcore.kpis.schedule import Schedule
from simcore.observed.positions.clock import Clock
from simcore.observed.positions.files import DAMAGE, Member

NO_VEHICLES = "The feed lists no vehicles, as it may at night."

_COLUMNS = Columns(("from", "to"), ("reason",))
_LARGEST_LIST = 16 << 20  # bytes
_SILENCE = 600.0  # s
_OUTCOME = "Stop visits in them are missing, and count in no figure."


class _Gap(NamedTuple):
    seconds: float
    start: str
    reason: str


def report_listed_gaps(lists: Sequence[Member], findings: Findings) -> bool:
    """Reports the gaps that recorders listed, except nightly rests. True if there are any."""
    if gaps := {gap for member in lists for gap in _listed(member) if gap.reason != NO_VEHICLES}:
        longest, total = max(gaps), _minutes(sum(gap.seconds for gap in gaps))
        why = f", for the reason {quoted(longest.reason.rstrip('.'))}" if longest.reason else ""
        findings.warning(
            "positions.gaps",
            f"the recording has {counted(len(gaps), 'gap')}, of {total} in all. The longest began "
            f"on {longest.start} and lasted {_minutes(longest.seconds)}{why}. {_OUTCOME}",
        )
    return bool(gaps)


def _listed(member: Member) -> Iterator[_Gap]:
    ignored = Findings()
    with suppress(*DAMAGE):
        for row in read_table(decode(member.read(_LARGEST_LIST), ignored), _COLUMNS, ignored):
            with suppress(ValueError, TypeError):
                start, end = (datetime.fromisoformat(row.text(n)) for n in _COLUMNS.required)
                yield _Gap(
                    (end - start).total_seconds(),
                    f"{start:%F at %H:%M %Z}".strip(),
                    row.text("reason"),
                )


def report_silences(local: Floats, clock: Clock, schedule: Schedule, findings: Findings) -> None:
    """Reports long silences while trips run. `local` are the sorted times of the messages."""
    days, due = clock.day_of(local), np.sort(schedule.due)
    long = np.flatnonzero((np.diff(local) > _SILENCE) & (np.diff(days) == 0))
    start, end = (local[each] - days[long] * DAY for each in (long, long + 1))
    missed = np.searchsorted(due, end - _SILENCE / 4) - np.searchsorted(due, start + _SILENCE / 4)
    if (lengths := (end - start) * (missed > 0)).any():
        worst = int(lengths.argmax())
        day = int(days[long[worst]])
        date = clock.dates({day})[day]
        since, until = (format_clock(each[worst])[:-3] for each in (start, end))
        findings.warning(
            "positions.gaps",
            f"the feed has {counted(int((missed > 0).sum()), 'silence')} while trips were due, of "
            f"{_minutes(lengths.sum())} in all. The longest is from {since} to "
            f"{until}{f' on {date}' if date else ''}. {_OUTCOME}",
        )


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:,.0f} min" if seconds >= 90 else f"{seconds:.0f} s"
