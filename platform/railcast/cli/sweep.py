"""`railcast sweep`."""

from typing import TYPE_CHECKING, Annotated

import typer

from railcast.cli.answers import say_answer
from railcast.cli.arguments import Count, Overrides, ScenarioPath, load, parse_overrides
from railcast.cli.run import Deterministic, Jobs, Out, Seed
from railcast.cli.terminal import exit_status, say, showing_progress

if TYPE_CHECKING:
    from simcore.edits.edit import Edit

Kind = Annotated[
    str, typer.Argument(metavar="KIND", help="A kind of edit, like frequency, halting or setting.")
]
Keys = Annotated[
    list[str] | None,
    typer.Argument(metavar="[KEY=VALUE]...", help="The keys that stay, as in edits.toml: line=4."),
]
Vary = Annotated[
    str,
    typer.Option(metavar="KEY=VALUES", help='Like minutes=4,6,10 or "minutes=4 to 12 by 2".'),
]


def sweep(
    scenario: ScenarioPath,
    kind: Kind,
    vary: Vary,
    out: Out,
    keys: Keys = None,
    replications: Count = None,
    seed: Seed = 1,
    jobs: Jobs = None,
    deterministic: Deterministic = False,
    overrides: Overrides = None,
) -> None:
    """Run one edit at several values, and compare each with the scenario as it is."""
    from simcore.experiments.options import RunOptions
    from simcore.studies import sweeping

    edit = {**dict(_split(each, "KEY=VALUE") for each in keys or []), "kind": kind}
    varied, values = _split(vary, "--vary")
    edits = _edits(edit, varied, values)
    if edit.get("key") in parse_overrides(overrides):
        raise typer.BadParameter(
            f"it would outrank the sweep of {edit['key']}.", param_hint="--set"
        )
    with exit_status():
        options = RunOptions(replications, None, seed, jobs, deterministic)
        base = load(scenario, overrides)
        with showing_progress("Sweeping", len(edits)) as progress:
            points = sweeping.sweep(base, edits, varied, options, out, progress)
    answer = []
    for point in points:
        if point.failure:
            say(f"{point.name}: {point.failure}", severity="warning")
        else:
            figures = " ".join(map(str, filter(None, [*point.leading, point.price, point.caveat])))
            answer.append(f"{point.name}. {point.trust.opening(figures)}".strip())
    say_answer(sweeping.trust_of(points), *answer, footing=sweeping.footing_of(base, points))
    say(f"The report is {out / 'report.html'}")


def _split(assignment: str, argument: str) -> tuple[str, str]:
    key, equals, value = assignment.partition("=")
    if not equals:
        message = f'"{assignment}" has no "=". Write the edit like: line=4 --vary minutes=4,6,10'
        raise typer.BadParameter(message, param_hint=argument)
    return key.strip(), value.strip()


def _edits(edit: dict[str, str], varied: str, values: str) -> "dict[float, Edit]":
    from simcore.edits.edit import EditError
    from simcore.edits.sweep import parse_values, swept_edits

    try:
        numbers = parse_values(values)
    except EditError as error:
        raise typer.BadParameter(str(error), param_hint="--vary") from None
    try:
        return swept_edits(edit, varied, numbers)
    except EditError as error:
        raise typer.BadParameter(str(error)) from None
