"""Leaves out the counts of unknown stops and lines, and reports them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.demand.content import Counts
from simcore.inputs.sheets.totals import is_a_total
from simcore.passengers.checks import MOST_NAMED, report_more_stops, size_of, stop_hint
from simcore.passengers.places import Places
from simcore.passengers.whole_day import WholeDay


def known_counts(
    counts: Counts, ids: Sequence[list[str]], places: Places, day: WholeDay, findings: Findings
) -> tuple[Counts, float]:
    """The counts without totals, unknown stops and unknown lines, and the share that is kept.

    That share is of the boardings. It leaves unknown lines out of account, as they may be buses.
    """
    lines, is_known = {trip.line for trip in day.trips}, np.ones(len(ids), bool)
    sizes, firsts = defaultdict[tuple[str, str], float](float), dict[tuple[str, str], int]()
    boardings, total = np.nan_to_num(counts.boardings), 0.0
    for row, (stop, line) in enumerate(zip(counts.stops, counts.lines, strict=True)):
        if not ids[row] and is_a_total(stop):
            is_known[row] = False
            continue
        total += boardings[row]
        if line and line not in lines:
            key, is_known[row] = ("line", line), False
        elif not ids[row] and not day.ids_of(stop):
            key, is_known[row] = ("stop", stop), False
        elif stop not in places.stops and len(places.meant_by(stop)) > 1:
            key = "name", stop
        else:
            continue
        sizes[key] += boardings[row]
        firsts.setdefault(key, row)

    named, unnamed = Counter[str](), []
    for (what, text), size in sorted(sizes.items(), key=lambda each: -each[1]):
        first = None if counts.rows is None else int(counts.rows[firsts[what, text]])
        amount, named[what] = size_of(size, total, "boarding"), named[what] + 1
        if what == "name":
            meant = places.meant_by(text)
            message = f"{len(meant)} stops are called {quoted(text)}. Its {amount} are at "
            message += f"{places.names[meant[0]]}. For another, give its id."
            findings.warning("passengers.ambiguous_stop", message, first)
        elif what == "line":
            hint = did_you_mean(text, lines, "") if named[what] <= MOST_NAMED else ""
            message = f"no line {quoted(text)} runs, so its {amount} are left out. {hint}"
            findings.warning("passengers.unknown_line", message.strip(), first)
        elif named[what] <= MOST_NAMED:
            hint = stop_hint(text, places)
            message = f"no tram calls at a stop {quoted(text)}, so its {amount} are left out."
            findings.warning("passengers.unknown_stop", f"{message} {hint}", first)
        else:
            unnamed.append(size)
    report_more_stops(len(unnamed), size_of(sum(unnamed), total, "boarding"), findings)
    on, off = (np.where(is_known, each, np.nan) for each in (counts.boardings, counts.alightings))
    known, lost = np.nansum(on), sum(size for key, size in sizes.items() if key[0] == "stop")
    return replace(counts, boardings=on, alightings=off), known / (known + lost) if lost else 1.0
