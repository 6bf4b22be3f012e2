"""`railcast example`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from railcast.cli.terminal import exit_status, say


def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Which example: city.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write it to.")],
) -> None:
    """Write an example scenario."""
    from simcore import write_example

    with exit_status():
        write_example(name, folder)
    say(f"Wrote the {name} example. Run it with: railcast run {shlex.quote(str(folder))} --out out")
