"""Messages, progress and exit statuses. Users' text is printed as it is, never as markup."""

import signal
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeRemainingColumn
from rich.text import Text

if TYPE_CHECKING:
    from simcore import Finding

FAILED, BAD_INPUT, DEADLOCK = 1, 2, 3

_STYLES = {"error": "bold red", "warning": "yellow", "info": "dim"}


def say(message: str = "", *, severity: str | None = None) -> None:
    """Results go to standard output, and messages with a severity to standard error."""
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in message)
    text = Text.assemble((f"{severity}: ", _STYLES[severity]) if severity else "", printable)
    console = Console(stderr=severity is not None, soft_wrap=True)
    if not console.encoding.startswith("utf"):
        text.plain = text.plain.encode(console.encoding, "replace").decode(console.encoding)
    console.print(text)


def show_heading(title: str) -> None:
    """Of findings, so it goes where they go."""
    Console(stderr=True, soft_wrap=True).print(Text(f"\n{title}", "bold"))


def show_findings(findings: Iterable["Finding"], prefix: str = "") -> None:
    for finding in findings:
        say(f"{prefix}{finding}", severity=finding.severity)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """It gets a further row whenever a part of the engine is being compiled."""
    from simcore.engine.progress import watching_compilation

    console = Console(stderr=True)
    bar = Progress(
        SpinnerColumn(),
        TextColumn("{task.description}"),
        BarColumn(),
        TimeRemainingColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )
    row = bar.add_task("Compiling the engine, which happens once", total=1, visible=False)

    def show(share: float | None) -> None:
        if bar.disable:
            _mention_compiling()
        bar.update(row, completed=share, visible=share is not None)

    with bar, watching_compilation(show):
        yield bar


@cache
def _mention_compiling() -> None:
    say("compiling the engine. It takes up to a minute, and happens once.", severity="info")


@contextmanager
def exit_status() -> Iterator[None]:
    """Turns the simulator's errors into a message and an exit status."""
    from simcore import DeadlockError, FederationError, RailcastError, ScenarioError

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that scratch files are removed
    try:
        yield
    except ScenarioError as error:
        show_findings(error.findings)
        raise typer.Exit(BAD_INPUT) from None
    except RailcastError as error:
        say(str(error), severity="error")
        statuses = {DeadlockError: DEADLOCK, FederationError: FAILED}
        raise typer.Exit(statuses.get(type(error), BAD_INPUT)) from None
