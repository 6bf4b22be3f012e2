"""`railcast fmu add`, `list` and `remove`."""

from pathlib import Path
from typing import Annotated

import typer

from railcast.cli.serve import DataPath, in_data_folder, of_the_service
from railcast.cli.terminal import exit_status, say

fmu = typer.Typer(help="Manage the FMUs that the service may run.", no_args_is_help=True)


@fmu.command()
@of_the_service
def add(
    file: Annotated[Path, typer.Argument(metavar="FILE", exists=True, dir_okay=False)],
    name: Annotated[
        str | None, typer.Option(help="What federation.toml calls it: the file's name by default.")
    ] = None,
    data: DataPath = None,
) -> None:
    """Install an FMU. Any user may then run its code, with the service's rights."""
    from railcast.embedded.fmus import install_fmu, installed_fmus
    from simcore.cosim.errors import require_extra

    name = name or file.name
    with in_data_folder(data), exit_status():
        require_extra()
        from simcore.cosim.fmus import Fmu

        Fmu(file)  # which refuses one that cannot run here
        deed = "Replaced" if name in installed_fmus() else "Installed"
        install_fmu(file, name)
    say(f'{deed} {name}. A federation.toml names it as fmu = "{name}".')


@fmu.command("list")
@of_the_service
def list_all(data: DataPath = None) -> None:
    """List the installed FMUs, each with its SHA-256."""
    from railcast.embedded.fmus import fmu_folder, installed_fmus

    with in_data_folder(data):
        rows = [f"{each.digest}  {each.name}" for each in installed_fmus().values()]
        say("\n".join(rows) or f"No FMU is installed in {fmu_folder()}")


@fmu.command()
@of_the_service
def remove(name: Annotated[str, typer.Argument(metavar="NAME")], data: DataPath = None) -> None:
    """Remove an FMU. The results that were made with it stay."""
    from railcast.embedded.fmus import remove_fmu

    with in_data_folder(data):
        remove_fmu(name)
    say(f"Removed {name}")
