"""Carries out the edits of times and blocks. The optimiser tries its own with these functions."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from simcore.design.blocks import cuts_in, turns_of
from simcore.design.layout import Layout
from simcore.edits.blocks import as_blocks
from simcore.edits.edit import EditError, from_until, require
from simcore.edits.times import Blocks, Retime, TimesEdit
from simcore.findings import Findings, quoted
from simcore.inputs.tables.rules import ALL
from simcore.inputs.timetable.spines import headings_of
from simcore.inputs.timetable.trips import Trip
from simcore.operations.linking import Linker
from simcore.operations.turns import Turns
from simcore.operations.whole_trips import Cuts


def change_times(layout: Layout, edit: TimesEdit, findings: Findings) -> Layout:
    cuts, lines = cuts_in(layout), {trip.line for trip in layout.trips}
    for line in edit.lines:
        if line == ALL:
            raise EditError(f"{quoted(ALL)} is no line. Give a line's name.")
        require("line", line, lines)
    if isinstance(edit, Blocks):
        if not layout.inputs.settings.operation.use_blocks:
            findings.warning(
                "edits.no_change",
                "no run keeps to the new blocks, since operation.use_blocks is false. Set it, or "
                "remove the edit.",
            )
        trips = reblocked(layout.trips, layout.settled, edit, turns_of(layout), cuts)
        layout = layout.with_times(trips)
        return replace(layout, settled=layout.trips)
    assert isinstance(edit, Retime)
    old = [trip for trip in layout.trips if trip.line == edit.line]
    new = retimed(old, edit, cuts, lambda stop: layout.platforms[stop].name)
    if all(map(_is_timed_alike, old, new)):
        findings.warning(
            "edits.no_change", "it changes no trip's times. Give other values, or remove the edit."
        )
    return layout.with_times([*(t for t in layout.trips if t.line != edit.line), *new])


def retimed(
    trips: Sequence[Trip], edit: Retime, cuts: Cuts, stop_name: Callable[[str], str] = str
) -> list[Trip]:
    """`trips` are one line's, by their start. The parts of a cut trip move together."""
    wholes, changed = [whole.parts for whole in cuts.wholes(trips)], [*trips]
    headings = headings_of([trips[parts[0]].stops for parts in wholes])
    if edit.towards not in (None, *headings):
        known = " or ".join(
            quoted(stop) + f" ({stop_name(stop)})" * (stop_name(stop) != stop)
            for stop in sorted({*headings})
        )
        raise EditError(f"line {edit.line} does not run towards that stop. Give {known}.")
    start, end = edit.start or 0.0, np.inf if edit.end is None else edit.end
    chosen = [
        parts
        for parts, heading in zip(wholes, headings, strict=True)
        if edit.towards in (None, heading) and start <= trips[parts[0]].departures[0] < end
    ]
    if not chosen:
        period = from_until(edit.start, edit.end)
        raise EditError(f"no such trip of line {edit.line} starts{period}. Widen the times.")
    _require_stops(edit, {trips[part].stops for parts in chosen for part in parts})
    for parts in chosen:
        later = float(round(60 * edit.minutes))
        for part in parts:
            changed[part] = _retimed(trips[part], edit, later)
            later = float(changed[part].arrivals[-1] - trips[part].arrivals[-1])
    return changed


def _require_stops(edit: Retime, patterns: set[tuple[str, ...]]) -> None:
    for stop in (*edit.running, *edit.timing_points):
        if not any(stop in stops for stops in patterns):
            raise EditError(
                f"none of these trips calls at {quoted(stop)}. Give the id of a stop on their way."
            )
        if stop in edit.running and not any(stop in stops[1:] for stops in patterns):
            raise EditError(
                f"these trips start at {quoted(stop)}, so they have no run to it. Give the stop "
                "that a run ends at."
            )


def _is_timed_alike(old: Trip, new: Trip) -> bool:
    return old is new or (
        np.array_equal(old.departures, new.departures)
        and np.array_equal(old.timing_points, new.timing_points)
    )


def _retimed(trip: Trip, edit: Retime, later: float) -> Trip:
    """The trip with the edit's times. No running time falls below zero."""
    more = np.array([0.0, *(round(edit.running.get(stop, 0)) for stop in trip.stops[1:])])
    more[1:] = np.maximum(more[1:], np.minimum(trip.departures[:-1] - trip.arrivals[1:], 0.0))
    moved, points = later + more.cumsum(), trip.timing_points
    if trip.arrivals[0] + later < 0:
        raise EditError(f"trip {quoted(trip.name)} would start before midnight. Shift it less.")
    if edit.timing_points:
        points = points | np.array([stop in edit.timing_points for stop in trip.stops])
    times = {"arrivals": trip.arrivals + moved, "departures": trip.departures + moved}
    return replace(trip, timing_points=points, **times)


def reblocked(
    trips: Sequence[Trip], settled: Sequence[Trip], edit: Blocks, turns: Turns, cuts: Cuts
) -> list[Trip]:
    """`settled` are the same trips at the times that their blocks were made for.

    The timetable's blocks count even if no run keeps to them, or mending would take them apart.
    """
    turns = replace(turns, operation=turns.operation.model_copy(update={"use_blocks": True}))
    by_name = {trip.name: trip for trip in trips}
    trips = [by_name[trip.name] for trip in settled]
    old, new = cuts.wholes(settled), cuts.wholes(trips)
    linker = Linker(
        [each.outline for each in old], turns, edit.recovery / 100, edit.rule, edit.keep
    )
    starts, ends = np.array([(w.outline.departures[0], w.outline.arrivals[-1]) for w in new]).T
    days, counts = [], defaultdict[str, int](int)
    for block in linker.link(starts, ends).blocks:
        day = [trips[part] for whole in block for part in new[whole].parts]
        if not day[0].block and (edit.rule != "mend" or len(block) > 1):
            counts[day[0].line] += 1
            day[0] = replace(day[0], block=f"{day[0].line}-{counts[day[0].line]}")
        days.append(day)
    loose = [trip for day in days if not day[0].block for trip in day]
    return [*loose, *as_blocks((day for day in days if day[0].block), set())]
