"""Checks for input that can be read, and is unlikely to be meant."""

import math
import statistics
from itertools import pairwise

from simcore.clock import format_clock
from simcore.findings import Findings, counted, quoted
from simcore.inputs.drawing import Drawing
from simcore.inputs.settings.keys import KpiSettings
from simcore.inputs.tables.stop_map import StopMap
from simcore.inputs.timetable.trips import Timetable, Trip
from simcore.names import natural_order

_STOP_SPACING = (10.0, 20_000.0)  # m; no tramway's median lies outside these


def check_scale(
    timetable: Timetable, stop_map: StopMap, drawing: Drawing, findings: Findings
) -> None:
    points = {stop.id: stop.point for stop in drawing.stops}
    patterns = {trip.stops for trip in timetable.trips}
    legs = {leg for stops in patterns for leg in pairwise(map(stop_map.resolve, stops))}
    spacings = [math.dist(points[a], points[b]) for a, b in legs if a in points and b in points]
    spacing = statistics.median([each for each in spacings if each > 0] or _STOP_SPACING)
    if not _STOP_SPACING[0] <= spacing <= _STOP_SPACING[1]:
        findings.about(drawing.file).warning(
            "drawing.wrong_units",
            f"stops come out about {spacing:,.{2 if spacing < 10 else 0}f} m apart, so the units "
            'look wrong. Set network.units to those of the drawing, like "m" or "mm".',
        )


def check_directions(timetable: Timetable, findings: Findings) -> None:
    patterns = {(trip.line, trip.stops) for trip in timetable.trips}
    legs = {(line, *leg) for line, stops in patterns for leg in pairwise(stops)}
    both_ways = {line for line, a, b in legs if a != b and (line, b, a) in legs}
    if both_ways:
        findings.about(timetable.file).info(
            "timetable.shared_stop_ids",
            f"both directions call at the same stop ids on {counted(len(both_ways), 'line')}, "
            f"such as {quoted(min(both_ways, key=natural_order))}. Headways and waits there are "
            "measured for each direction, and the stop shows their mean. To see the two apart, "
            "filter by direction.",
        )


def check_blocks(timetable: Timetable, findings: Findings) -> None:
    last_of: dict[str, Trip] = {}
    for trip in timetable.trips:
        before = last_of.get(trip.block)
        if before and trip.departures[0] < before.arrivals[-1]:
            findings.about(timetable.file_of(trip)).warning(
                "timetable.block_overlap",
                f"trip {quoted(trip.name)} leaves at {format_clock(trip.departures[0])}, while "
                f"trip {quoted(before.name)} of the same block {quoted(trip.block)} runs until "
                f"{format_clock(before.arrivals[-1])}. So it gets another vehicle. Check both.",
                int(trip.rows[0]),
            )
        if trip.block:
            last_of[trip.block] = trip


def check_events(timetable: Timetable, settings: KpiSettings, findings: Findings) -> None:
    trips = timetable.trips
    if settings.at == "timing_points" and trips and not any(t.timing_points.any() for t in trips):
        findings.warning(
            "timetable.no_timing_points",
            'kpi.at is "timing_points", but the timetable has none, so punctuality and delay are '
            "measured at every stop. Mark them with timing_point = yes.",
        )


def check_warm_up(timetable: Timetable, settings: KpiSettings, findings: Findings) -> None:
    if settings.warm_up and (trips := timetable.trips):
        span = max(trip.departures[-1] for trip in trips) - trips[0].departures[0]
        if settings.warm_up > span:
            findings.warning(
                "settings.all_warm_up",
                f"kpi.warm_up is {settings.warm_up:,.0f} s, and the timetable lasts {span:,.0f} s, "
                "so no stop visit counts towards a KPI. Shorten the warm-up.",
            )
