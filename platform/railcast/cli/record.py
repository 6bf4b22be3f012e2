"""`railcast record`."""

import math
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from railcast.cli.answers import say_answer
from railcast.cli.arguments import Overrides, parse_overrides
from railcast.cli.terminal import exit_status, progress_bar, say, show_findings

if TYPE_CHECKING:
    from simcore.recording.folder import ArchiveFolder

_NO_EFFECT = "Taken as by other commands. It changes nothing here."


def _positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < 1e9:
        raise typer.BadParameter("Give a number above 0, and below a thousand million.")
    return value


def record(
    url: Annotated[str, typer.Argument(metavar="URL", help="A GTFS-Realtime address.")],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The archive's folder. One that is there goes on.")
    ],
    minutes: Annotated[
        float, typer.Option(metavar="N", help="How long to record.", callback=_positive)
    ],
    every: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="Between polls: 15 by default, or less in a short recording.",
            callback=_positive,
        ),
    ] = None,
    most_mb: Annotated[
        float, typer.Option(metavar="MB", help="It stops at this size.", callback=_positive)
    ] = 1000,
    overrides: Overrides = None,
    seed: Annotated[int, typer.Option(metavar="S", help=_NO_EFFECT)] = 1,
    jobs: Annotated[int | None, typer.Option(metavar="N", min=1, help=_NO_EFFECT)] = None,
) -> None:
    """Record a GTFS-Realtime feed into an archive, which `observe` reads."""
    from simcore.studies import recording

    trouble, settings = "", parse_overrides(overrides)
    with exit_status(), progress_bar() as bar:
        task, began = bar.add_task("Recording", total=60 * minutes), time.monotonic()

        def show(archive: "ArchiveFolder") -> None:
            nonlocal trouble
            before, trouble = trouble, archive.state.listener.trouble
            if trouble != before and not archive.is_full:
                news = f"{trouble} The recording goes on." if trouble else "The feed is back."
                say(news, severity="warning" if trouble else "info")
            description = f"Recording: {archive.messages.total():,} stored"
            bar.update(task, completed=time.monotonic() - began, description=description)

        most_bytes = math.ceil(most_mb * 2**20)
        report = recording.record(url, out, 60 * minutes, every, most_bytes, settings, show)
    show_findings(report.findings)
    say_answer(report.trust, report.answer)
    say(f"The report is {out / 'report.html'}")
