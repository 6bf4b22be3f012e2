"""The command line. Commands import the simulator only when they run, so --help is instant."""

import gc
import logging
from collections.abc import Callable
from typing import Annotated

import typer

from railcast.cli.administration import backup, restore, user
from railcast.cli.advise import advise
from railcast.cli.analyse import analyse
from railcast.cli.calibrate import calibrate, observe
from railcast.cli.capacity import capacity
from railcast.cli.compare import compare
from railcast.cli.example import example
from railcast.cli.federate import export, federate, join
from railcast.cli.fmus import fmu
from railcast.cli.inspect import inspect
from railcast.cli.optimise import optimise
from railcast.cli.record import record
from railcast.cli.run import run
from railcast.cli.serve import scheduler, serve, worker
from railcast.cli.sweep import sweep
from railcast.cli.terminal import say

app = typer.Typer(
    help="Simulates tram and light-rail networks from a track drawing and a timetable.",
    epilog="Exit status: 0 done, 1 a co-simulation did not pass, 2 bad input, 3 deadlock.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_SERVICE = "The service"
_COMMANDS: dict[str, tuple[Callable[..., None], ...]] = {
    "Simulating": (example, inspect, run, analyse, compare, sweep, capacity),
    "Observed data and advice": (record, observe, calibrate, advise, optimise),
    "Co-simulation": (federate, join, export),
    _SERVICE: (serve, worker, scheduler, backup, restore),
}
for panel, commands in _COMMANDS.items():
    for command in commands:
        app.command(rich_help_panel=panel)(command)
app.add_typer(user, name="user", rich_help_panel=_SERVICE)
app.add_typer(fmu, name="fmu", rich_help_panel=_SERVICE)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        say(f"railcast {version('railcast')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    # A model is millions of objects that all stay, and searching them for cycles took a tenth.
    gc.set_threshold(1_000_000, 20, 20)
    # With a read-only home, importing ezdxf warns about a cache of fonts that Railcast never uses.
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    try:
        app(prog_name="railcast")
    finally:
        gc.freeze()
