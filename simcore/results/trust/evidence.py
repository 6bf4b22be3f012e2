"""What casts doubt on a result apart from the trams' driving: cuts, guesses and thin data."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from simcore.calibration.calibrating import Calibration
from simcore.calibration.validation import ENOUGH
from simcore.findings import Finding, Severity, counted
from simcore.observed.positions.tracking import Tracking
from simcore.observed.reading import Observations
from simcore.results.roads import RoadResults
from simcore.scenario.scenario import Scenario

_NOTABLE, _MOST = 0.05, 0.5  # shares of the day's calls, or of the road traffic
_POOR_RUNNING_TIMES = 0.1  # the median error
_MANY_HOURS = 1 / 3  # a share of the calls
_FEW_RECORDS = 200
_MISREAD = 1800.0  # s of median delay, early or late
_OFF_THE_TRACK, _HARDLY_ANY = 0.25, 0.02  # shares of the trams' positions, and of all
_SPARSE, _SELDOM = 0.25, 45.0  # a share of the stop visits, and s between positions
_UNSURE, _BY_CHANCE = 0.2, 0.4  # shares of the runs; half of those at random times are unsure
_ENOUGH_RUNS = 20

_GUESSES = {
    "track.assumed": "track that the map lacks, and that is assumed",
    "track.double_lines": "track where one mapped line is taken for two tracks",
    "route.detour": "a detour",
    "route.wrong_way": "track that is driven against its usual direction",
    "timetable.too_tight": "stretches where the model is slower than the timetable, which may be "
    "the fault of the map or of the assumptions",
}
_ALWAYS_DOUBTFUL = {
    "track.from_shapes": "the track is laid from the feed's shapes, so its switches, junctions and "
    "single track are guessed. Add a map or a drawing.",
    "map.road_demand": "the road demand is assumed, not measured. Give the real one in "
    "road_demand.csv.",
}


def doubts_of_inputs(scenario: Scenario) -> Iterator[Finding]:
    calls = sum(len(trip.stops) for trip in scenario.day.timetable.trips)
    for finding in scenario.findings:
        if finding.code == "drawing.wrong_units":
            yield replace(finding, severity="error", code="trust.wrong_units")
    yield from _cuts(scenario, calls)
    yield from _guesses(scenario.findings, calls)
    record = scenario.inputs.calibration
    if record and record.is_current:
        yield from (Finding("warning", code, message) for code, message in record.doubts.items())
        if "trust.poor_fit" not in record.doubts:
            yield from _poor_running_times(record.median_error)


def doubts_of_roads(roads: RoadResults) -> Iterator[Finding]:
    for gridlock in roads.gridlocks[:1]:
        others = len(roads.gridlocks) - 1
        more = f" It also locks up in {counted(others, 'other place')}." if others else ""
        message = f"the road traffic is in {gridlock.message}{more}"
        yield replace(gridlock, severity="error", code="trust.gridlock", message=message)
    away = roads.counts["turned_away"]
    wanted = away + roads.counts["entered"]
    if _severity(away, wanted):
        yield Finding(
            "warning",
            "trust.turned_away",
            f"{away:,} of {wanted:,} road vehicles find no room to enter, and count in no figure. "
            "Lower the demand, or spread it over more streets.",
        )


def doubts_of_records(observations: Observations) -> Iterator[Finding]:
    def reason(severity: Severity, code: str, message: str) -> Finding:
        return Finding(severity, code, message, observations.file)

    matched = observations.calls.filter(pl.col("visit").is_not_null())
    delay = matched.select(pl.col("delay").median()).item() or 0.0
    if abs(delay) >= _MISREAD:
        yield reason(
            "error",
            "trust.misread",
            f"half of the records are {abs(delay) / 60:,.0f} min or more "
            f"{'late' if delay > 0 else 'early'}. Check observed.time_zone, and that the timetable "
            "is that of these days.",
        )
    judged = observations.coverage.judged
    rows = observations.rows - observations.cleaning.get("observed.joined", 0)
    if judged < _FEW_RECORDS:
        records = counted(judged, "recorded stop visit")
        yield reason("warning", "trust.few_records", f"it rests on only {records}. Add more days.")
    if observations.tracking:
        rows = len(observations.calls)
        for doubt in _doubts_of_tracking(observations.tracking):
            yield reason(*doubt)
    if judged < _MOST * rows:
        whole = f"{rows:,} stop visits that were found are those"
        whole = whole if observations.tracking else f"{observations.rows:,} rows are stop visits"
        yield reason(
            "error" if judged < min(_NOTABLE * rows, _FEW_RECORDS) else "warning",
            "trust.unused_records",
            f"only {judged:,} of the {whole} of the timetable with a delay. The findings say what "
            "became of the others.",
        )


def _doubts_of_tracking(tracking: Tracking) -> Iterator[tuple[Severity, str, str]]:
    """Doubts about positions that match no track. Buses count only if nearly all are."""
    distinct, followed = tracking.positions - tracking.repeats, tracking.followed
    is_little = followed < max(_OFF_THE_TRACK * tracking.of_trams, _HARDLY_ANY * distinct)
    if is_little and tracking.visits_from_positions >= tracking.visits_from_updates:
        yield (
            "error" if followed < _NOTABLE * tracking.of_trams else "warning",
            "trust.off_track",
            f"only {followed:,} of the {distinct:,} positions are on a run along the track. Check "
            "network.crs, and that the track and the lines are those of these days.",
        )
    passed = tracking.untimed_visits + tracking.visits_from_positions
    if tracking.untimed_visits > _SPARSE * passed or tracking.interval > _SELDOM:
        yield (
            "warning",
            "trust.few_records",
            f"the positions are usually {tracking.interval:.0f} s apart, and "
            f"{tracking.untimed_visits:,} of the {passed:,} stop visits fall into gaps and have no "
            "time. Record a position of each vehicle at least every 30 s.",
        )
    if (unsure := tracking.unsure_runs) > _UNSURE * tracking.runs:
        is_chance = unsure > _BY_CHANCE * tracking.runs and unsure >= _ENOUGH_RUNS
        yield (
            "error" if is_chance else "warning",
            "trust.guessed_trips",
            f"{unsure:,} of the {tracking.runs:,} runs are over a quarter of a headway from the "
            "trip that they were given, so their delays may be those of another. Record the trips' "
            "ids, and check that the timetable is that of these days.",
        )


def doubts_of_fit(calibration: Calibration) -> Iterator[Finding]:
    figures, fitted = calibration.after.figures, calibration.fitted.intervals
    if figures["running_time_error"] is None:
        message = f"no interval has {ENOUGH} running times to test the fit on. Add more days."
        yield Finding("warning", "trust.few_records", message)
    if figures["observed_punctuality"] is None:
        yield Finding(
            "warning",
            "trust.few_records",
            "no record has a delay against the timetable, so the model's punctuality is not "
            "tested. Check the trips' ids, and that the timetable is that of these days.",
        )
    if fitted < _MOST * calibration.intervals:
        yield Finding(
            "warning",
            "trust.few_records",
            f"only {fitted:,} of {calibration.intervals:,} intervals have enough records to be "
            "fitted. Add more days, or records of all lines.",
        )
    yield from lasting_doubts(calibration)


def lasting_doubts(calibration: Calibration) -> Iterator[Finding]:
    """The doubts about a calibration that every later result of its model repeats."""
    if poor := [gap.words for gap in calibration.gaps if gap.is_poor]:
        message = f"in the calibrated model, {', and '.join(poor)}. {calibration.causes}"
        yield Finding("warning", "trust.poor_fit", message)
    if (hours := calibration.hours).missing > _MANY_HOURS:
        yield Finding(
            "warning",
            "trust.few_hours",
            f"the model is fitted to records from {hours.first:02}:00 to {hours.last + 1:02}:00, "
            f"and {hours.missing:.0%} of the timetable's calls lie in hours that have hardly any. "
            "Those may run quite differently. Add records of them.",
        )


def _cuts(scenario: Scenario, kept: int) -> Iterator[Finding]:
    cuts = [cut for cut in scenario.day.cut_trips if not cut.is_stranger]
    lost = sum(cut.calls - cut.kept for cut in cuts)
    if severity := _severity(lost, kept + lost):
        yield Finding(
            severity,
            "trust.cut",
            f"{lost:,} of the timetable's {kept + lost:,} calls are not run, because the track "
            "does not reach them. The findings say where. Add the missing track, or choose the "
            "lines that it carries with timetable.lines.",
            calls=lost,
        )


def _guesses(findings: Sequence[Finding], calls: int) -> Iterator[Finding]:
    codes = {finding.code for finding in findings}
    for code, message in _ALWAYS_DOUBTFUL.items():
        if code in codes:
            yield Finding("warning", "trust.guessed", message)
    for code, what in _GUESSES.items():
        places = [finding for finding in findings if finding.code == code]
        # One call may be touched in several places.
        touched = min(sum(place.calls or 0 for place in places), calls)
        if _severity(touched, calls):
            largest = max(places, key=lambda place: place.calls or 0)
            message = (
                f"up to {touched:,} of the day's {calls:,} calls depend on {what}. Check the "
                f"findings, this one first: {largest.message}"
            )
            yield replace(
                largest, severity="warning", code="trust.guessed", message=message, calls=touched
            )


def _poor_running_times(error: float | None) -> Iterator[Finding]:
    if error is not None and error > _POOR_RUNNING_TIMES:
        yield Finding(
            "warning",
            "trust.poor_fit",
            f"the calibrated running times are off by a median of {error:.0%}. Look into the "
            "worst intervals in the calibration's report.",
        )


def _severity(part: int, whole: int) -> Severity | None:
    if part > _MOST * whole:
        return "error"
    return "warning" if part and part >= _NOTABLE * whole else None
