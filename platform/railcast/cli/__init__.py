"""The command line. Commands import the simulator only when they run, so --help is instant."""

import typer

from railcast.cli.administration import backup, restore, user
from railcast.cli.advise import advise
from railcast.cli.calibrate import calibrate, observe
from railcast.cli.compare import compare
from railcast.cli.example import example
from railcast.cli.federate import export, federate, join
from railcast.cli.fmus import fmu
from railcast.cli.inspect import inspect
from railcast.cli.run import run
from railcast.cli.serve import scheduler, serve, worker

app = typer.Typer(
    help="Simulates tram and light-rail networks from a track drawing and a timetable.",
    epilog="Exit status: 0 done, 1 a co-simulation did not pass, 2 bad input, 3 deadlock.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_ON_SCENARIOS = (example, inspect, run, compare, observe, calibrate, advise, federate, join, export)
for command in (*_ON_SCENARIOS, serve, worker, scheduler, backup, restore):
    app.command()(command)
app.add_typer(user, name="user")
app.add_typer(fmu, name="fmu")


def main() -> None:
    app(prog_name="railcast")
