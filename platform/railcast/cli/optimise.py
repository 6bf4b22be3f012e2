"""`railcast optimise`."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from railcast.cli.answers import say_answer
from railcast.cli.arguments import Overrides, ScenarioPath, load
from railcast.cli.run import Jobs, Out
from railcast.cli.terminal import exit_status, progress_bar, say

if TYPE_CHECKING:
    from simcore.optimising.searching import Progress

Minutes = Annotated[
    float, typer.Option(metavar="N", help="Roughly the most time to take, with the check.")
]
Vehicles = Annotated[
    int | None, typer.Option(metavar="N", help="The most vehicles: today's by default.")
]
LargestShift = Annotated[
    float, typer.Option(metavar="MINUTES", help="How far a trip's start may move.")
]
FixLine = Annotated[
    list[str] | None, typer.Option(metavar="NAME", help="A line that stays as it is. Repeatable.")
]
FixConnection = Annotated[
    list[str] | None,
    typer.Option(
        metavar="STOP,FROM,TO",
        help="Two lines that keep their times to each other at a stop. Repeatable.",
    ),
]
WholeMinutes = Annotated[bool, typer.Option(help="Change times by whole minutes, or by 15 s.")]
Without = Annotated[
    list[str] | None,
    typer.Option(
        metavar="LEVER",
        help="Leave offsets, running_times, timing_points, layovers or blocks alone. Repeatable.",
    ),
]
Replications = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Of each timetable, in the check: 20 by default, or 1 if nothing varies."
    ),
]
Seed = Annotated[
    int, typer.Option(metavar="S", help="A search also depends on how far it gets in its time.")
]

_STOPPING = "Stopping, and checking the best so far. Ctrl-C again ends it with no results."


def optimise(
    scenario: ScenarioPath,
    out: Out,
    minutes: Minutes = 5.0,
    vehicles: Vehicles = None,
    largest_shift: LargestShift = 10.0,
    fix_line: FixLine = None,
    fix_connection: FixConnection = None,
    whole_minutes: WholeMinutes = True,
    without: Without = None,
    replications: Replications = None,
    seed: Seed = 1,
    jobs: Jobs = None,
    overrides: Overrides = None,
) -> None:
    """Search for a better timetable, and write it ready to publish. Ctrl-C keeps the best."""
    import simcore
    from simcore.studies.optimising import limits_of, report_of

    limits: dict[str, Any] = {
        "minutes": minutes,
        "vehicles": vehicles,
        "largest_shift": largest_shift,
        "fix_lines": fix_line or (),
        "fix_connections": fix_connection or (),
        "whole_minutes": whole_minutes,
        "without": without or (),
    }
    with exit_status():
        limits_of(**limits)
        given = load(scenario, overrides)
        with _first_interrupt() as interrupt, _showing(interrupt) as show:
            result = simcore.optimise(
                given,
                **limits,
                replications=replications,
                seed=seed,
                jobs=jobs,
                out=out,
                progress=show,
                should_stop=interrupt.is_set,
            )
    report = report_of(result)
    say_answer(result.trust, report.answer, *report.sentences, footing=result.footing)
    for finding in result.published.findings:
        say(str(finding), severity=finding.severity)
    say(f"The scenario is {out / 'scenario'}, and the report is {out / 'report.html'}")


@contextmanager
def _first_interrupt() -> Iterator[threading.Event]:
    """Set by the first Ctrl-C. The second has its usual effect."""
    interrupt, usual = threading.Event(), signal.getsignal(signal.SIGINT)

    def note(*_: object) -> None:
        interrupt.set()
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, note)
    try:
        yield interrupt
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def _showing(interrupt: threading.Event) -> Iterator[Callable[["Progress"], None]]:
    """A bar for the time, and a line above it for each new best."""
    from simcore.results.optimisation_wording import best_so_far

    said: set[str] = set()
    with progress_bar() as bar:
        task = bar.add_task("Simulating today's timetable", total=1)

        def show(progress: "Progress") -> None:
            bar.update(task, description=progress.stage, completed=progress.share)
            best = best_so_far(progress) if progress.best else ""
            for news in (best, _STOPPING * interrupt.is_set()):
                if news and news not in said:
                    said.add(news)
                    bar.console.print(news, markup=False, highlight=False, soft_wrap=True)

        yield show
