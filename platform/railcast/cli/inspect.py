"""`railcast inspect`."""

import json
from collections import Counter
from typing import Annotated, Any

import typer

from railcast.cli.arguments import Overrides, ScenarioPath, parse_overrides
from railcast.cli.terminal import BAD_INPUT, progress_bar, say, show_findings


def inspect(
    scenario: ScenarioPath,
    as_json: Annotated[bool, typer.Option("--json", help="Print all details as JSON.")] = False,
    overrides: Overrides = None,
) -> None:
    """Generate the model, and report what was understood."""
    from simcore import Finding, inspect_scenario

    with progress_bar() as bar:
        bar.add_task("Generating the model", total=None)
        report = inspect_scenario(scenario, parse_overrides(overrides))
    findings = [Finding(**finding) for finding in report["findings"]]
    if as_json:
        typer.echo(json.dumps(report, indent=2))
    else:
        if report["track_km"]:
            _summarise(report)
        show_findings(findings)
    if any(finding.severity == "error" for finding in findings):
        raise typer.Exit(BAD_INPUT)


def _summarise(report: dict[str, Any]) -> None:
    types = Counter(junction["type"] for junction in report["junctions"]).most_common()
    rows = {
        "Track": f"{report['track_km']:,.2f} km",
        **{
            key.title(): f"{report[key]:,}" for key in ("stops", "switches", "diamonds", "flyovers")
        },
        "Junctions": ", ".join(f"{count} {kind}" for kind, count in types) or "0",
        "Lines": f"{report['lines']:,}",
        "Routes": f"{len(report['routes']):,}",
        "Trips": f"{report['trips']:,}",
    }
    for title, value in rows.items():
        say(f"{title:<11}{value}")
