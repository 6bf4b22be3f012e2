"""The arguments that all commands on a scenario share."""

from pathlib import Path
from typing import Annotated

import typer

ScenarioPath = Annotated[
    Path, typer.Argument(metavar="SCENARIO", help="The scenario's folder or zip.", readable=False)
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="SECTION.KEY=VALUE", help="Overrides a setting. May be repeated."
    ),
]


def parse_overrides(assignments: list[str] | None) -> dict[str, object]:
    from simcore.inputs.settings_file import parse_value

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
