"""From files of positions and trip updates to rows like those of a table of stop visits."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np
import polars as pl

from simcore.findings import Findings, ScenarioError, counted
from simcore.inputs.coordinates import to_degrees
from simcore.kpis.schedule import Schedule
from simcore.observed.log import CleaningLog
from simcore.observed.positions.calls import calls_of
from simcore.observed.positions.clock import Calendar, Clock
from simcore.observed.positions.columns import Layout
from simcore.observed.positions.courses import Courses
from simcore.observed.positions.files import Member
from simcore.observed.positions.fixes import FixCollector, Fixes
from simcore.observed.positions.gaps import report_listed_gaps, report_silences
from simcore.observed.positions.gathering import Gatherer
from simcore.observed.positions.options import Options
from simcore.observed.positions.recognition import is_list_of_gaps
from simcore.observed.positions.runs import Runs
from simcore.observed.positions.tracking import Faults, Tracking
from simcore.observed.positions.trips import find_trips
from simcore.observed.positions.updates import UpdateCollector
from simcore.observed.stamps import DATED
from simcore.scenario.scenario import Scenario

_HARDLY_ANY = 0.02
_A_MOMENT = 60.0  # s
_CALL = ("day", "vehicle", "trip", "line", "stop", "arrival", "departure")


def find_visits(
    members: Sequence[Member], scenario: Scenario, schedule: Schedule, log: CleaningLog
) -> tuple[pl.DataFrame, Tracking]:
    """Raises `ScenarioError` if there are none."""
    findings, settings, faults = log.findings, scenario.inputs.settings.observed, Faults()
    zone = settings.time_zone or scenario.day.timetable.time_zone
    calendar = Calendar(zone, settings.date_order, Calendar.night_of(schedule), findings)
    courses = Courses.of(scenario)
    positions, updates = (
        FixCollector(courses, scenario.inputs.drawing.crs, faults, findings),
        UpdateCollector(schedule),
    )
    gatherer = Gatherer(Layout(settings.columns), positions, updates, faults, findings)
    gatherer.read(members)
    fixes = positions.finish(calendar)
    faults.report(
        "positions.bad_record",
        "position",
        "some positions cannot be used, and are left out",
        findings,
    )
    tracking = Tracking(positions.count, positions.repeats, updates=updates.count)
    _report_records(tracking, findings)
    has_gaps = report_listed_gaps([each for each in members if is_list_of_gaps(each)], findings)

    seen, offset = _from_positions(fixes, scenario, schedule, courses, tracking, findings)
    told = updates.finish(calendar, max(gatherer.sent, default=0), findings)
    _report_positions(tracking, faults, findings)
    calls = _merged(seen, told, tracking)
    if calls is None:
        _refuse(tracking, positions, fixes, scenario, courses, findings)
    clock = fixes.clock if len(fixes.times) else Clock(calendar.night, zone)
    if not has_gaps:
        sent = np.array([each for each in gatherer.sent if DATED < each < 40 * DATED], dtype=float)
        spoke = np.unique(np.concatenate([np.unique(fixes.times // 30) * 30, sent]))
        report_silences(spoke + clock.offsets(spoke) + offset, clock, schedule, findings)
    _report_outcome(tracking, findings)
    log.counts.update(faults.counts)
    return _as_rows(calls, clock), tracking


def _from_positions(
    fixes: Fixes,
    scenario: Scenario,
    schedule: Schedule,
    courses: Courses,
    tracking: Tracking,
    findings: Findings,
) -> tuple[pl.DataFrame | None, float]:
    """The calls, and the seconds by which the clock was found to be off."""
    if not len(fixes.times) or (runs := Runs.of(fixes, courses)).table.is_empty():
        return None, 0.0
    options = Options(scenario, schedule, courses, runs)
    trips, legs = find_trips(runs, options, findings), options.legs
    del runs, options
    if trips.is_empty():
        return None, 0.0
    off = trips["offset"].to_numpy() - fixes.clock.offsets(fixes.times[trips["first"].to_numpy()])
    return calls_of(trips, legs, fixes, courses, tracking, findings), float(np.median(off))


def _merged(
    seen: pl.DataFrame | None, told: pl.DataFrame | None, tracking: Tracking
) -> pl.DataFrame | None:
    """Positions outrank trip updates, which only fill in the calls that they missed."""
    if seen is not None and told is not None:
        renamed = seen.filter(pl.col("given") != pl.col("trip")).select("day", trip="given")
        told = told.join(renamed, ["day", "trip"], "anti", maintain_order="left")
        told = told.join(seen, ["day", "trip", "stop"], "anti", maintain_order="left")
    tracking.visits_from_positions, tracking.visits_from_updates = (
        0 if each is None else len(each) for each in (seen, told)
    )
    parts = [each.select(_CALL) for each in (seen, told) if each is not None and len(each)]
    return pl.concat(parts) if parts else None


def _as_rows(calls: pl.DataFrame, clock: Clock) -> pl.DataFrame:
    dates = clock.dates(set(calls["day"].unique()))
    texts = ("sequence", "scheduled_sequence")
    numbers = ("previous_departure", "scheduled_arrival", "scheduled_departure", "offset")
    return calls.with_row_index("row").select(
        pl.exclude("day"),
        *(pl.lit(None, pl.Float64).alias(name) for name in (*texts, *numbers)),
        date=pl.col("day").replace_strict(dates, return_dtype=pl.String),
    )


def _report_records(tracking: Tracking, findings: Findings) -> None:
    counts = {"position": tracking.positions, "trip update": tracking.updates}
    if held := [counted(count, noun) for noun, count in counts.items() if count]:
        findings.info("positions.read", f"the data holds {' and '.join(held)}.")


def _report_positions(tracking: Tracking, faults: Faults, findings: Findings) -> None:
    if tracking.repeats:
        message = "some positions repeat the one before, or are stale, and are left out"
        findings.info(
            "positions.repeated", f"{message}: {tracking.repeats:,} of {tracking.positions:,}."
        )
    unused = (
        tracking.positions
        - tracking.repeats
        - tracking.followed
        - faults.counts["positions.bad_record"]
    )
    if unused > 0:
        findings.info(
            "positions.off_track",
            f"some positions are on no run along the track of the scenario's lines: {unused:,} of "
            f"{tracking.positions:,}. Such are jumps, and those of buses and of vehicles in a "
            "depot.",
        )


def _report_outcome(tracking: Tracking, findings: Findings) -> None:
    sources = {
        counted(tracking.followed, "position"): tracking.visits_from_positions,
        "trip updates": tracking.visits_from_updates,
    }
    found = (
        f"{counted(count, 'stop visit')} from {what}" for what, count in sources.items() if count
    )
    findings.info("positions.visits", f"Railcast worked out {' and '.join(found)}.")


def _refuse(
    tracking: Tracking,
    positions: FixCollector,
    fixes: Fixes,
    scenario: Scenario,
    courses: Courses,
    findings: Findings,
) -> NoReturn:
    if positions.kept < _HARDLY_ANY * positions.far:
        crs, origin = scenario.inputs.drawing.crs, courses.origin
        track = f"x {origin[0]:.0f}, y {origin[1]:.0f}"
        if crs:
            track += " (lon {:.4f}, lat {:.4f})".format(*to_degrees(origin, crs)[0])
        message = (
            "no vehicle runs along the scenario's track. The positions lie around "
            f"{positions.example}, and the track around {track}. Check that they are of one city, "
            "that the two columns are not swapped, and the setting network.crs."
        )
    elif len(fixes.times) > 10 * len(fixes.firsts) and np.ptp(fixes.times) < _A_MOMENT:
        message = (
            "all times lie within a minute. If they are a spreadsheet's numbers of days, give the "
            "column the format of a date with a time."
        )
    elif positions.kept:
        message = (
            "no vehicle is seen to run from one stop of the scenario's lines to the next. That "
            "takes several positions of each vehicle, at most about a minute apart. Record for "
            "longer, or else check that the coordinates are those of the scenario."
        )
    elif tracking.updates:
        message = (
            "no trip update gives a time that had passed at a stop of the scenario. Predictions "
            "are no observations, so record the feed while the trips run."
        )
    else:
        message = (
            "there is no position or trip update that can be read. Export or record them again."
        )
    findings.error("positions.no_visits", message)
    raise ScenarioError(findings)
