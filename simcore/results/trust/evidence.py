"""What casts doubt on a result apart from the trams' driving: cuts, guesses, a poor fit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from simcore.findings import Finding, Severity, counted
from simcore.results.roads import RoadResults
from simcore.scenario.scenario import Scenario

NOTABLE, MOST = 0.05, 0.5  # shares of the day's calls, or of the road traffic
_POOR_RUNNING_TIMES = 0.1  # the median error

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
        elif finding.code == "passengers.left_out":
            yield replace(finding, code="trust.demand_left_out")
    yield from _cuts(scenario, calls)
    yield from _guesses(scenario.findings, calls)
    record = scenario.inputs.calibration
    if record and record.is_current:
        yield from (Finding("warning", code, message) for code, message in record.doubts.items())
        if "trust.poor_fit" not in record.doubts:
            yield from poor_running_times(record.median_error)


def doubts_of_roads(roads: RoadResults) -> Iterator[Finding]:
    for gridlock in roads.gridlocks[:1]:
        others = len(roads.gridlocks) - 1
        more = f" It also locks up in {counted(others, 'other place')}." if others else ""
        message = f"the road traffic is in {gridlock.message}{more}"
        yield replace(gridlock, severity="error", code="trust.gridlock", message=message)
    away = roads.counts["turned_away"]
    wanted = away + roads.counts["entered"]
    if severity_of(away, wanted):
        yield Finding(
            "warning",
            "trust.turned_away",
            f"{away:,} of {wanted:,} road vehicles find no room to enter, and count in no figure. "
            "Lower the demand, or spread it over more streets.",
        )


def _cuts(scenario: Scenario, kept: int) -> Iterator[Finding]:
    cuts = [cut for cut in scenario.day.cut_trips if not cut.is_stranger]
    lost = sum(cut.calls - cut.kept for cut in cuts)
    if severity := severity_of(lost, kept + lost):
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
        if severity_of(touched, calls):
            largest = max(places, key=lambda place: place.calls or 0)
            message = (
                f"up to {touched:,} of the {calls:,} calls depend on {what}. Check the "
                f"findings, this one first: {largest.message}"
            )
            yield replace(
                largest, severity="warning", code="trust.guessed", message=message, calls=touched
            )


def severity_of(part: int, whole: int) -> Severity | None:
    if part > MOST * whole:
        return "error"
    return "warning" if part and part >= NOTABLE * whole else None


def poor_running_times(error: float | None) -> Iterator[Finding]:
    if error is not None and error > _POOR_RUNNING_TIMES:
        yield Finding(
            "warning",
            "trust.poor_fit",
            f"the calibrated running times are off by a median of {error:.0%}. Look into the "
            "worst intervals in the calibration's report.",
        )
