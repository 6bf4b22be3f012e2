"""Writes the result folder of `railcast observe`."""

from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from simcore.atlas.backdrop import backdrop
from simcore.atlas.outline import Outline
from simcore.experiments.options import RunOptions
from simcore.kpis.tally import Tally
from simcore.observed.reading import Observations
from simcore.output import staged, write_summary
from simcore.results import tables
from simcore.results.fleet import Fleet
from simcore.results.report import Report
from simcore.results.tables import write_tables
from simcore.results.trust.records import judge_records
from simcore.scenario.scenario import Scenario


def write_observed(observations: Observations, tally: Tally, scenario: Scenario, out: Path) -> None:
    planned = tables.spreadsheet_safe(tables.planned_visits(observations.schedule))
    trust = judge_records(observations)
    summary = {
        "scenario": scenario.name,
        "railcast": version("railcast"),
        "trust": trust.as_dict(),
        "rows": observations.rows,
        "days": tally.count,
        "recorded_share": observations.coverage.share,
        "kpi_at": tally.scope.at,
        "cleaning": observations.cleaning,
        **({"positions": asdict(observations.tracking)} if observations.tracking else {}),
        "findings": [finding.as_dict() for finding in observations.findings],
    }
    report = Report(
        f"{scenario.name}, as observed",
        observations.findings,
        Outline.of(scenario),
        tally,
        RunOptions(tally.count),
        precision_reached=None,
        fleet=Fleet.of(scenario.day),
        disruption_cost=None,
        coverage=observations.coverage,
        trust=trust,
        backdrop=backdrop(scenario),
    )
    with staged(out) as folder:
        with (folder / "stop_visits.csv").open("wb") as file:
            for date, day in observations.operations():
                rows = tables.observed_visits(planned, date, day.arrivals, day.departures)
                tables.append_csv(rows, file)
        write_tables(folder, {"kpis.csv": tally.kpis()})
        (folder / "report.html").write_bytes(report.render())
        write_summary(folder, summary)
