"""The arguments that all commands on a scenario share."""

import gc
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from railcast.cli.terminal import progress_bar, show_findings

if TYPE_CHECKING:
    from simcore import Scenario

ScenarioPath = Annotated[
    Path, typer.Argument(metavar="SCENARIO", help="The scenario's folder or zip.", readable=False)
]
Count = Annotated[
    int | None,
    typer.Option(metavar="N", help="How many to run: 10 by default, or 1 if nothing varies."),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="SECTION.KEY=VALUE", help="Overrides a setting. May be repeated."
    ),
]


def load(source: Path, assignments: list[str] | None) -> "Scenario":
    """Loads the scenario, and prints its findings."""
    import simcore

    with progress_bar() as bar:
        bar.add_task("Generating the model", total=None)
        scenario = simcore.load_scenario(source, parse_overrides(assignments))
        gc.freeze()  # all of it stays until the command ends
    show_findings(scenario.findings)
    return scenario


def parse_overrides(assignments: list[str] | None) -> dict[str, object]:
    from simcore.inputs.settings.file import parse_value

    overrides = {}
    for assignment in assignments or []:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise typer.BadParameter(
                f'"{assignment}" has no value. Write it like operation.hold=first.',
                param_hint="--set",
            )
        overrides[key.strip()] = parse_value(value.strip())
    return overrides
