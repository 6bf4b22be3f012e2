"""`railcast example`."""

from pathlib import Path
from typing import Annotated

import typer

from railcast.cli.terminal import exit_status, say


def example(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="city, tunnel, station, grid or federation.")
    ],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write it to.")],
    sections: Annotated[
        int | None,
        typer.Option(metavar="N", help="Of the grid: 88, 352, 1408, 5632, 22528 or 90112."),
    ] = None,
) -> None:
    """Write an example scenario."""
    from simcore import write_example
    from simcore.names import for_the_shell

    with exit_status():
        write_example(name, folder, sections=sections)
    where = for_the_shell(str(folder))
    command = f"railcast {'federate' if name == 'federation' else 'run'} {where}"
    say(f"Wrote the {name} example. Run it with: {command} --out out")
