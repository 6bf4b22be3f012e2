"""The findings of a calibration: whether the records suffice, and what was fitted."""

import polars as pl

from simcore.calibration.fitting import Fitted
from simcore.calibration.holding import Holding
from simcore.calibration.samples import Sample
from simcore.calibration.speeds import FEWEST_RUNS
from simcore.calibration.validation import ENOUGH, Agreement
from simcore.findings import Findings, ScenarioError, counted
from simcore.observed.measures import INTERVAL, Timed
from simcore.observed.reading import Observations
from simcore.scenario.scenario import Scenario

_FEWEST_IN_ALL = 30
_FAR_SHARE, _FAR_SECONDS = 0.2, 15.0
_NOTABLE_LEAN, _NOTABLE_WIDTH = 0.002, 0.05
_CAUSES = {
    "off": "are far off. Look for a queue or a wait that only the model has, or only the records, "
    "and at the halting places there",
    "slow": "are slower than at half the limit, so the rest is a hold-up in running.csv. Look for "
    "a traffic light, road traffic or a limit that the scenario lacks, or halts recorded as "
    "running",
    "fast": "are faster than one and a half times the limit, or the vehicle, allows, so the halt "
    "gives up the rest if it can. Look for a limit or a curve that is too slow, a misplaced stop, "
    "or times recorded away from the stops",
}


def check_size(fit: Sample, observations: Observations) -> None:
    """Raises `ScenarioError` if the running times are too few."""
    counts = fit.calls.filter(pl.col("metres") > 0).drop_nulls("running").group_by(INTERVAL).len()
    if counts.filter(pl.col("len") >= FEWEST_RUNS)["len"].sum() < _FEWEST_IN_ALL:
        findings, runs = Findings(observations.file), int(counts["len"].sum())
        findings.error(
            "observed.too_few",
            f"there {'is' if runs == 1 else 'are'} {counted(runs, 'running time')} to fit, from "
            f"one stop to the next, on {counted(len(counts), 'interval')}. It takes "
            f"{_FEWEST_IN_ALL} on intervals that have {FEWEST_RUNS} or more each. Add more days.",
        )
        raise ScenarioError([*findings, *observations.findings])


def report_fit(
    scenario: Scenario,
    timed: Timed,
    fitted: Fitted,
    intervals: int,
    findings: Findings,
) -> None:
    if timed != "both":
        findings.info(
            "calibration.no_halts",
            f"the records have {timed} alone, so each running time takes in a halt. The scenario's "
            "halts are kept, and are shortened only where the records leave no time for them. So "
            "the model cannot tell time lost at a stop from time lost on the way.",
        )
    if fitted.holding != (given := Holding.of(scenario.inputs)):
        findings.info(
            "calibration.holding",
            f"by the records, drivers {fitted.holding}. In the scenario they {given}, so "
            "operation.hold and operation.leeway are changed.",
        )
    if fitted.lights:
        findings.info(
            "calibration.lights",
            f"the green times of {counted(len(fitted.lights), 'assumed light')} are fitted to the "
            "spread of the running times there. They are those that trams meet, with any priority "
            "that they have.",
        )
    for stop, count in fitted.places.items():
        place = scenario.network.stops[stop]
        message = (
            f"by the records, {count} trams often stand at {place.name} at once, so it gets that "
            "many places in platforms.csv."
        )
        findings.info("calibration.places", message, at=place.point)
    _report_aim(fitted, findings)
    if left := intervals - fitted.intervals:
        report = findings.warning if left > 0.2 * intervals else findings.info
        instead = "stay as they were" if fitted.keeps_the_rest else "get the usual speed ratio"
        report(
            "calibration.few_observations",
            f"{left:,} of {intervals:,} intervals have fewer than {FEWEST_RUNS} running times, so "
            f"they {instead} and are not calibrated.",
        )


def report_intervals(
    scenario: Scenario, fitted: Fitted, tested: Agreement, findings: Findings
) -> None:
    """Reports the intervals that are far off, the worst first, and then those at a bound."""
    rows = tested.intervals.sort(pl.col("error").abs(), descending=True).rows(named=True)
    seconds, far = {}, {}
    for row in rows:
        pair, seen, found = (
            (row["before"], row["stop"]),
            row["observed_mean"],
            row["simulated_mean"],
        )
        seconds[pair] = f" They take {seen:,.0f} s in the records, and {found:,.0f} s in the model."
        if row["count"] >= ENOUGH and abs(found - seen) > max(_FAR_SHARE * seen, _FAR_SECONDS):
            far[pair] = "off"
    for pair, cause in (far | fitted.bounds).items():
        start, end = (scenario.network.stops[stop] for stop in pair)
        way = f"from {start.name} to {end.name}"
        if start.name == end.name:
            way = f"between two platforms of {end.name}"
        code = "calibration.off" if cause == "off" else "calibration.bound"
        message = f"the runs {way} {_CAUSES[cause]}.{seconds.get(pair, '')}"
        findings.warning(code, message, at=end.point)


def _report_aim(fitted: Fitted, findings: Findings) -> None:
    lean, width, changes = fitted.aim.lean, fitted.aim.width - 1, []
    if abs(lean) >= _NOTABLE_LEAN:
        changes.append(f"are {abs(lean):.1%} {'longer' if lean > 0 else 'shorter'}")
    if abs(width) >= _NOTABLE_WIDTH:
        changes.append(f"vary {abs(width):.0%} {'more' if width > 0 else 'less'}")
    if changes:
        findings.info(
            "calibration.aimed",
            f"to match punctuality and mean delay, the model's running times "
            f"{' and '.join(changes)} than the recorded ones, which count no incidents and may "
            "hold errors of measuring.",
        )
