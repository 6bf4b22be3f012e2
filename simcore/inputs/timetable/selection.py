"""Picks the trips that the settings ask for."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.clock import format_clock
from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.settings.keys import TimetableSettings
from simcore.inputs.timetable.trips import Timetable, Trip


class Unselected(NamedTuple):
    """When a block's vehicle runs a trip of a line that is not selected."""

    block: str
    start: float
    end: float


def selected(trips: Iterable[Trip], wanted: TimetableSettings) -> list[Trip]:
    start = -math.inf if wanted.start is None else wanted.start
    end = math.inf if wanted.end is None else wanted.end
    return [
        trip
        for trip in trips
        if (not wanted.lines or trip.line in wanted.lines)
        and not (trip.departures[0] < start or trip.departures[0] >= end)
    ]


def on_other_lines(trips: Iterable[Trip], wanted: TimetableSettings) -> tuple[Unselected, ...]:
    """Only the choice of lines can leave gaps in a block. That of hours cuts off its ends."""
    return tuple(
        Unselected(trip.block, trip.departures.item(0), trip.arrivals.item(-1))
        for trip in (trips if wanted.lines else ())
        if trip.block and trip.line not in wanted.lines
    )


def select_trips(
    timetable: Timetable, published: Iterable[Trip], wanted: TimetableSettings, findings: Findings
) -> Timetable:
    """The settings may also name a `published` line that a change has removed."""
    lines = {trip.line for trip in (*timetable.trips, *published)}
    for line in wanted.lines if lines else ():
        if line not in lines:
            hint = did_you_mean(line, lines, f"Its lines are {', '.join(sorted(lines)[:40])}.")
            findings.error(
                "settings.unknown_line",
                f"timetable.lines names {quoted(line)}, which is not in the timetable. {hint}",
            )
    trips = selected(timetable.trips, wanted)
    if timetable.trips and not trips and not findings.has_errors:
        starts = np.nan_to_num([trip.departures[0] for trip in timetable.trips])
        findings.error(
            "settings.no_trips",
            "timetable.lines, from and to leave no trips. The timetable's trips start between "
            f"{format_clock(starts.min())} and {format_clock(starts.max())}.",
        )
    return replace(timetable, trips=trips)
