"""Says when nothing was recorded: by a recorder's own list, or by the silence of the feed."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

import numpy as np

from simcore.arrays import Floats
from simcore.clock import DAY, format_clock
from simcore.findings import Findings, counted, quoted
from simcore.inputs.csv_files import read_table
from simcore.inputs.table import Columns
from simcore.inputs.text import decode
from simcore.kpis.schedule import Schedule
from simcore.observed.positions.clock import Clock
from simcore.observed.positions.files import DAMAGE, Member

_COLUMNS = Columns(("from", "to"), ("reason",))
_LARGEST_LIST = 16 << 20  # bytes
_SILENCE = 600.0  # s
_OUTCOME = "Stop visits in them are missing, and count in no figure."


def report_listed_gaps(lists: Sequence[Member], findings: Findings) -> None:
    gaps = set()
    for member in lists:
        with suppress(*DAMAGE):
            ignored = Findings()
            for row in read_table(decode(member.read(_LARGEST_LIST), ignored), _COLUMNS, ignored):
                with suppress(ValueError, OverflowError):
                    start, end = (datetime.fromisoformat(row.text(n)) for n in _COLUMNS.required)
                    gaps.add(
                        (
                            start.timestamp(),
                            end.timestamp(),
                            f"{start:%Y-%m-%d at %H:%M}",
                            row.text("reason"),
                        )
                    )
    if gaps:
        start, end, when, why = max(sorted(gaps), key=lambda gap: gap[1] - gap[0])
        findings.warning(
            "positions.gaps",
            f"the recording has {counted(len(gaps), 'gap')}, of {_minutes(sum(g[1] - g[0] for g in gaps))} "
            f"in all. The longest began on {when} and lasted {_minutes(end - start)}"
            f"{f', for the reason {quoted(why)}' if why else ''}. {_OUTCOME}",
        )


def report_silences(local: Floats, clock: Clock, schedule: Schedule, findings: Findings) -> None:
    """`local` are the sorted times at which the feed spoke. It may rest while no trip runs."""
    days, due = clock.day_of(local), np.sort(schedule.due)
    long = np.flatnonzero((np.diff(local) > _SILENCE) & (np.diff(days) == 0))
    start, end = (local[each] - days[long] * DAY for each in (long, long + 1))
    missed = np.searchsorted(due, end - _SILENCE / 4) - np.searchsorted(due, start + _SILENCE / 4)
    if (lengths := (end - start) * (missed > 0)).any():
        worst = int(lengths.argmax())
        day = int(days[long[worst]])
        date = clock.dates({day})[day]
        findings.warning(
            "positions.gaps",
            f"the feed has {counted(int((missed > 0).sum()), 'silence')} while trips were due, of "
            f"{_minutes(lengths.sum())} in all. The longest is from {format_clock(start[worst])[:-3]} to "
            f"{format_clock(end[worst])[:-3]}{f' on {date}' if date else ''}. {_OUTCOME}",
        )


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:,.0f} min" if seconds >= 90 else f"{seconds:.0f} s"
