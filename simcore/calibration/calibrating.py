"""The whole calibration: find how drivers hold, fit the rest, and validate."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

from simcore.calibration.fitting import PASSES, Fitted, fit_scenario
from simcore.calibration.gaps import Gap, causes_of, gaps_of
from simcore.calibration.hours import Hours
from simcore.calibration.reporting import check_size, report_fit, report_intervals
from simcore.calibration.samples import Days, Sample, split
from simcore.calibration.validation import Agreement, compare_days
from simcore.experiments.days import usual_days
from simcore.findings import Finding, Findings
from simcore.observed.measures import Timed
from simcore.observed.planned import intervals_of, planned_calls
from simcore.observed.reading import Observations
from simcore.scenario.scenario import Scenario
from simcore.threads import meanwhile

RUNS = len(PASSES) + 2

_CAUSES_GIVEN = 2
_SETTLED = ("observed.leaves_early",)  # findings whose advice the fit has taken


@dataclass(frozen=True)
class Calibration:
    """`before` and `after` are on the data left out or, with none, on that of the fit."""

    fitted: Fitted
    timed: Timed
    days: int
    hours: Hours
    intervals: int
    validated_on: str
    before: Agreement
    after: Agreement
    gaps: list[Gap]  # the worst first
    causes: str  # of the worst, if it is poor
    runs: int
    findings: tuple[Finding, ...]


def calibrate_inputs(
    scenario: Scenario,
    observations: Observations,
    validation: Observations | None,
    seed: int,
    jobs: int | None,
    progress: Callable[[int], object],
) -> Calibration:
    """Raises `ScenarioError` if the observations are too few. `progress` gets the runs done."""
    given, findings, runs = scenario.inputs, Findings(observations.file), 0
    planned = planned_calls(scenario, observations.schedule)
    intervals = len(intervals_of(planned))

    def count_a_run() -> None:
        nonlocal runs
        progress(runs := runs + 1)

    def simulate(each: Scenario, sample: int) -> Days:
        days = Days(*usual_days(each, seed + sample, jobs))
        count_a_run()
        return days

    hold_out = "none" if validation else given.settings.observed.hold_out
    fit, rest, rest_is = split(Sample.of(observations, planned), hold_out)
    if validation:
        rest, rest_is = Sample.of(validation, planned), validation.file
    check_size(fit, observations)

    # Setting the fit up keeps only one core busy, so another runs the scenario as it is given.
    with meanwhile(lambda: usual_days(scenario, seed + RUNS, jobs=1), jobs) as unfitted:
        fitted = fit_scenario(scenario, fit, simulate)
    tested, window = rest or fit, given.settings.kpi
    before = compare_days(tested, Days(*unfitted()), window)
    count_a_run()
    days = simulate(fitted.scenario, RUNS)
    after = compare_days(tested, days, window, before.observed)
    gaps, causes = gaps_of(after), ""
    if gaps and gaps[0].is_poor:
        too_fast = [*fitted.bounds.values()].count("fast")
        own = compare_days(fit, days, window) if rest else after
        likely = causes_of(gaps[0], after, fit, own, too_fast)
        causes = " ".join(islice(likely, _CAUSES_GIVEN))

    report_fit(scenario, fit.timed, fitted, intervals, findings)
    report_intervals(scenario, fitted, after, findings)
    cleaning = (*observations.findings, *(validation.findings if validation else ()))
    return Calibration(
        fitted=fitted,
        timed=fit.timed,
        days=fit.days,
        hours=Hours.of(observations.calls, planned),
        intervals=intervals,
        validated_on=rest_is,
        before=before,
        after=after,
        gaps=gaps,
        causes=causes,
        runs=runs,
        findings=(*findings, *(each for each in cleaning if each.code not in _SETTLED)),
    )
