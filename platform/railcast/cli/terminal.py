"""Messages, progress and exit statuses. Users' text is printed as it is, never as markup."""

import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeRemainingColumn
from rich.text import Text

if TYPE_CHECKING:
    from simcore import Finding
    from simcore.results.finding_groups import GroupedFindings

FAILED, BAD_INPUT, DEADLOCK = 1, 2, 3

_STYLES = {"error": "bold red", "warning": "yellow", "info": "dim"}
_ERRORS_SHOWN, _OTHERS_SHOWN = 20, 2  # of a long group
# `railcast inspect` does not give these, so their lists are never shortened.
_NOT_INSPECTED = ("observed.", "calibration.", "federation.", "road.gridlock")


def say(message: str = "", *, severity: str | None = None) -> None:
    """Results go to standard output, and messages with a severity to standard error."""
    label = (f"{severity}: ", _STYLES[severity]) if severity else ""
    _print(Text.assemble(label, _printable(message)), stderr=severity is not None)


def show_findings(findings: Iterable["Finding"], prefix: str = "") -> None:
    """In short: the totals, and the first findings of each group."""
    from simcore.results.finding_groups import grouped

    found, is_shortened = grouped(findings), False
    _show_each(found.totals, prefix)
    for group in found.groups:
        most = _ERRORS_SHOWN if group.severity == "error" else _OTHERS_SHOWN
        if len(group.findings) <= most + 1 or group.code.startswith(_NOT_INSPECTED):
            _show_each(group.findings, prefix)
            continue
        say(f"{prefix}{group.kind.title} ({group.size}), such as:", severity=group.severity)
        for finding in group.findings[:most]:
            _remark(f"  {_with_calls(finding)}")
        is_shortened = True
    if is_shortened:
        say(f"{prefix}railcast inspect gives the whole lists.", severity="info")


def show_groups(found: "GroupedFindings") -> None:
    """In full, each under its title."""
    if found.groups or found.totals:
        _remark(f"\nFindings: {found.tally}" if found.groups else "\nFindings", "bold")
    _show_each(found.totals)
    for group in found.groups:
        _remark(f"\n{group.kind.title} ({group.kind.treatment}; {group.size})", "bold")
        _show_each(group.findings)
        if group.unlisted:
            say("--csv FILE writes them all.", severity="info")


def _show_each(findings: Iterable["Finding"], prefix: str = "") -> None:
    for finding in findings:
        say(f"{prefix}{_with_calls(finding)}", severity=finding.severity)


def _with_calls(finding: "Finding") -> str:
    from simcore.findings import TOTALS, counted

    if not finding.calls or finding.code in TOTALS:
        return str(finding)
    return f"{finding} ({counted(finding.calls, 'call')})"


def _remark(message: str, style: str = "") -> None:
    """Goes where the findings go, with no severity before it."""
    _print(Text(_printable(message), style), stderr=True)


def _printable(message: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else " " for c in message)


def _print(text: Text, stderr: bool) -> None:
    console = Console(stderr=stderr, soft_wrap=True)
    if not console.encoding.startswith("utf"):
        text.plain = text.plain.encode(console.encoding, "replace").decode(console.encoding)
    console.print(text)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """It gets a further row whenever a part of the engine is being compiled."""
    from simcore.compiling.progress import watching_compilation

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


@contextmanager
def showing_progress(description: str, total: float) -> Iterator[Callable[[float], None]]:
    """A bar with one task. It gives the function to call with how much of `total` is done."""
    with progress_bar() as bar:
        task = bar.add_task(description, total=total)
        yield lambda done: bar.update(task, completed=done)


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
