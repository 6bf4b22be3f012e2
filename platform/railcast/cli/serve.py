"""`railcast serve`, and its parts for other machines: `worker` and `scheduler`."""

import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial, wraps
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, ParamSpec

import typer

from railcast.cli.terminal import BAD_INPUT, say

if TYPE_CHECKING:
    from railcast.embedded.supervisor import Supervisor

DataPath = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The installation's folder: RAILCAST_DATA by default."),
]

_LONGEST_EXAMPLE = 300.0  # s

P = ParamSpec("P")


def of_the_service(command: Callable[P, None]) -> Callable[P, None]:
    """Refuses the command on Windows, before it imports what only Unix has."""

    @wraps(command)
    def checked(*arguments: P.args, **options: P.kwargs) -> None:
        if not find_spec("fcntl"):
            say(
                "the service does not run on Windows itself. Install Railcast in WSL (`wsl "
                "--install`) and run this there, or start it in Docker, as docs/operating.md "
                "shows. The commands that simulate, such as `railcast run`, work here.",
                severity="error",
            )
            raise typer.Exit(BAD_INPUT)
        command(*arguments, **options)

    return checked


@of_the_service
def serve(
    port: Annotated[int, typer.Option(metavar="P", min=0, max=65535, help="0 finds one.")] = 8000,
    data: DataPath = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    web_only: Annotated[
        bool, typer.Option("--web-only", help="Start no worker and no scheduler.")
    ] = False,
) -> None:
    """Start the whole service."""
    from railcast.embedded import parts
    from railcast.embedded.folder import DataFolder
    from railcast.management import despite_handover, installation, migrate

    with until_interrupted(data), parts.listen(host, port) as listener:
        name = "127.0.0.1" if host in ("", "0.0.0.0", "::") else host
        local = f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}"
        os.environ["RAILCAST_URL"] = os.environ.get("RAILCAST_URL") or local
        say(f"Starting Railcast, with its data in {DataFolder.chosen().path}")
        with installation() as supervisor:
            from railcast.accounts.first_account import first_account_link
            from railcast.health import check_broker
            from railcast.runs.example import example_is_running, load_example

            if supervisor.shares_servers:
                say(
                    "Another command is using this folder, and shares its servers.", severity="info"
                )
            for step in (check_broker, migrate, load_example):
                despite_handover(supervisor, step)
            supervisor.start(parts.web(listener))
            if not web_only:
                supervisor.start(parts.worker(), parts.scheduler())
                is_running = partial(despite_handover, supervisor, example_is_running)
                if is_running():
                    say("Running the example. The first run compiles the engine.")
                    deadline = time.monotonic() + _LONGEST_EXAMPLE
                    _watch(supervisor, lambda: is_running() and time.monotonic() < deadline)
            say(f"Railcast is running at {os.environ['RAILCAST_URL']}. Ctrl-C stops it.")
            if link := despite_handover(supervisor, first_account_link):
                say(f"Create the first account with this link, which works once:\n{link}")
            _watch(supervisor)


@of_the_service
def worker(
    data: DataPath = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Cores to use: all by default.")
    ] = None,
) -> None:
    """Start a worker, which generates models and runs replications."""
    from railcast.embedded import parts
    from railcast.management import despite_handover, installation, migrate

    with until_interrupted(data), installation() as supervisor:
        despite_handover(supervisor, migrate)
        supervisor.start(parts.worker(jobs))
        say("The worker is running. Ctrl-C stops it.")
        _watch(supervisor)


@of_the_service
def scheduler(data: DataPath = None) -> None:
    """Start the scheduler, which sets off periodic work and work that was lost."""
    from railcast.embedded import parts
    from railcast.management import installation

    with until_interrupted(data), installation() as supervisor:
        supervisor.start(parts.scheduler())
        say("The scheduler is running. Ctrl-C stops it.")
        _watch(supervisor)


@contextmanager
def in_data_folder(data: Path | None) -> Iterator[None]:
    """Chooses the installation, and turns a failure to start into a message."""
    from railcast.embedded.folder import ServiceError

    if data:
        os.environ["RAILCAST_DATA"] = str(data.expanduser().resolve())
    try:
        yield
    except ServiceError as error:
        say(str(error), severity="error")
        raise typer.Exit(BAD_INPUT) from None


@contextmanager
def until_interrupted(data: Path | None) -> Iterator[None]:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    with in_data_folder(data), suppress(KeyboardInterrupt):
        yield
    with suppress(OSError):  # the terminal may be gone
        say("Stopped.")


def _watch(supervisor: "Supervisor", goes_on: Callable[[], bool] = lambda: True) -> None:
    while goes_on():
        time.sleep(0.5)
        for name in supervisor.restart_ended():
            say(f"{name} had stopped, and was started again.", severity="warning")
