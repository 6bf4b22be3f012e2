"""How well a calibrated model fits, as plain data that a file or a page can show."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from simcore.atlas.outline import Outline
from simcore.calibration.calibrating import Calibration
from simcore.calibration.validation import ENOUGH, SIGNIFICANCE
from simcore.charts.figure import Json
from simcore.charts.validation import ShownInterval, error_map, running_time_curves
from simcore.findings import Finding, counted
from simcore.inputs.settings.keys import MeasuredAt
from simcore.kpis.events import measurable, where
from simcore.kpis.schedule import Schedule
from simcore.observed.measures import INTERVAL
from simcore.results.templating import render_file
from simcore.results.trust.verdict import NOT_JUDGED, Trust
from simcore.scenario.scenario import Scenario

_REMARKS = {"slow": "slower than half the limit", "fast": "cannot be made fast enough"}
_SPANS = {
    "arrivals": " Running times are from arrival to arrival.",
    "departures": " Running times are from departure to departure.",
}
_AIMS = {
    "punctuality": "Punctuality{}",
    "delay": "Mean delay{}",
    "irregularity": "Variation of headways, as a share of their mean",
}
_ERRORS = {
    "running_time_error": "Error of an interval's mean running time, the median",
    "close_share": "Intervals within 3% or 2 s",
    "passed_share": "Intervals that pass the Kolmogorov-Smirnov test at 5%",
    "halting_time_error": "Error of a stop's mean halting time, the median",
    "regularity_error": "Error of the headways' coefficient of variation, the median",
}


@dataclass(frozen=True)
class ValidationReport:
    """`figures` has a title and the values before and after. The worst `intervals` come first."""

    name: str
    answer: str
    basis: str
    figures: list[tuple[str, str, str]]
    map: Json
    intervals: list[dict[str, Any]]
    findings: list[tuple[str, str]]
    trust: dict[str, Any] | None = None

    @staticmethod
    def of(
        scenario: Scenario, calibration: Calibration, trust: Trust = NOT_JUDGED
    ) -> "ValidationReport":
        at = measurable(scenario.inputs.settings.kpi.at, Schedule.of(scenario))
        if at == "all" and calibration.timed == "arrivals":
            at = "arrivals"
        outline, rows = Outline.of(scenario), _rows(scenario, calibration)
        resolve = scenario.inputs.stop_map.resolve
        shapes = {
            (resolve(start), resolve(end)): line
            for end, stop in outline.stops.items()
            for start, line in stop.approaches.items()
        }
        shown = [ShownInterval(r["title"], shapes.get(r.pop("pair"), []), r["error"]) for r in rows]
        return ValidationReport(
            name=scenario.name,
            answer=trust.opening(answer_of(calibration)),
            basis=_basis(calibration),
            figures=list(_figures(calibration, at)),
            map=error_map(outline, shown),
            intervals=rows,
            findings=[(finding.severity, str(finding)) for finding in calibration.findings],
            trust=trust.as_dict(),
        )

    def render(self, findings: Sequence[Finding]) -> bytes:
        trust = Trust.from_dict(self.trust)
        return render_file(
            "calibration.html",
            "calibration",
            self.name,
            report=self,
            trust=trust,
            findings=findings,
        )


def _rows(scenario: Scenario, calibration: Calibration) -> list[dict[str, Any]]:
    earlier = calibration.before.intervals.select(
        *INTERVAL, earlier="simulated", error_before="error"
    )
    rows = []
    for row in calibration.after.intervals.join(earlier, INTERVAL).iter_rows(named=True):
        pair, is_enough = (row["before"], row["stop"]), row["count"] >= ENOUGH
        verdict = (
            "too few" if not is_enough else "passes" if row["p_value"] >= SIGNIFICANCE else "fails"
        )
        bound = calibration.fitted.bounds.get(pair)
        rows.append(
            {
                key: row[key]
                for key in ("count", "observed_mean", "simulated_mean", "error", "error_before")
            }
            | {
                "pair": pair,
                "title": " → ".join(scenario.network.stops[stop].name for stop in pair),
                "p_value": row["p_value"],
                "test": verdict,
                "remark": _REMARKS.get(bound or "", ""),
                "chart": running_time_curves(row["observed"], row["earlier"], row["simulated"]),
            }
        )
    return sorted(rows, key=lambda row: (row["count"] < ENOUGH, -abs(row["error"])))


def answer_of(calibration: Calibration) -> str:
    if not calibration.gaps:
        return f"The fit cannot be judged: no interval has {ENOUGH} running times to compare with."
    worst = calibration.gaps[0]
    where = "On data left out of the fit" if calibration.validated_on else "On the data of the fit"
    if worst.is_poor:
        return f"{where}, the model does not fit: {worst.words}."
    verdict = "is close" if worst.size <= worst.close else "fits roughly"
    return f"{where}, the model {verdict}: its widest gap is that {worst.words}."


def _figures(calibration: Calibration, at: MeasuredAt) -> Iterator[tuple[str, str, str]]:
    before, after = calibration.before.figures, calibration.after.figures
    for name, title in _AIMS.items():
        shown, key = _seconds if name == "delay" else _share, f"simulated_{name}"
        if (observed := after[f"observed_{name}"]) is not None:
            title = f"{title.format(where(at))}, against {shown(observed)} observed"
            yield title, shown(before[key]), shown(after[key])
    for key, title in _ERRORS.items():
        if after[key] is not None:
            yield title, _share(before[key]), _share(after[key])


def _basis(calibration: Calibration) -> str:
    tested = "Nothing was left out of the fit, so it is not validated."
    if calibration.validated_on:
        tested = f"The figures are those of {calibration.validated_on}, which the fit never saw."
    spans = _SPANS.get(calibration.timed, "")
    return (
        f"Fitted to {counted(calibration.days, 'day')} in {counted(calibration.runs, 'run')}, on "
        f"{calibration.fitted.intervals:,} of {calibration.intervals:,} stop-to-stop intervals. "
        f"{tested} Drivers {calibration.fitted.holding}.{spans} Errors are over the intervals and "
        f"stops with {ENOUGH} observations or more. The model is measured only at the recorded "
        "visits, and without disruptions, so a run gives other figures."
    )


def _share(value: float | None) -> str:
    return "–" if value is None else f"{value:.1%}"


def _seconds(value: float | None) -> str:
    return "–" if value is None else f"{value:z,.0f} s".replace("-", "−")
