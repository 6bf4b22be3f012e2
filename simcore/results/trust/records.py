"""Judges observed days, and says what casts doubt on a fit to them."""

from collections.abc import Iterator

import polars as pl

from simcore.calibration.calibrating import Calibration
from simcore.calibration.validation import ENOUGH
from simcore.findings import Finding, Severity, counted
from simcore.observed.positions.tracking import Tracking
from simcore.observed.reading import Observations
from simcore.results.trust.evidence import MOST, NOTABLE
from simcore.results.trust.verdict import Trust

_MANY_HOURS = 1 / 3  # a share of the calls
_FEW_RECORDS = 200
_MISREAD = 1800.0  # s of median delay, early or late
_OFF_THE_TRACK, _HARDLY_ANY = 0.25, 0.02  # shares of the trams' positions, and of all
_SPARSE, _SELDOM = 0.25, 45.0  # a share of the stop visits, and s between positions
_UNSURE, _BY_CHANCE = 0.2, 0.4  # shares of the runs; half of those at random times are unsure
_ENOUGH_RUNS = 20


def judge_records(observations: Observations) -> Trust:
    return Trust.of(_doubts_of_records(observations))


def _doubts_of_records(observations: Observations) -> Iterator[Finding]:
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
    if judged < MOST * rows:
        whole = f"{rows:,} stop visits that were found are those"
        whole = whole if observations.tracking else f"{observations.rows:,} rows are stop visits"
        yield reason(
            "error" if judged < min(NOTABLE * rows, _FEW_RECORDS) else "warning",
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
            "error" if followed < NOTABLE * tracking.of_trams else "warning",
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
    if fitted < MOST * calibration.intervals:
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
