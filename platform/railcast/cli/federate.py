"""`railcast federate`, `railcast join` and `railcast export`."""

import signal
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from railcast.cli.arguments import Overrides, ScenarioPath, load, parse_overrides
from railcast.cli.run import Deterministic, Out
from railcast.cli.terminal import DEADLOCK, FAILED, exit_status, progress_bar, say, show_findings

if TYPE_CHECKING:
    from simcore import FederationResult
    from simcore.cosim.series import Progress


def federate(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="FOLDER", help="A scenario with federation.toml and its FMUs.", readable=False
        ),
    ],
    out: Out,
    replications: Annotated[int | None, typer.Option(metavar="N", help="Of each case.")] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="Of the day and of the faults.")
    ] = None,
    deterministic: Deterministic = False,
    case: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run only this one. May be repeated.")
    ] = None,
    listen: Annotated[
        str, typer.Option(metavar="HOST[:PORT]", help="Where remote federates join.")
    ] = "127.0.0.1",
    overrides: Overrides = None,
) -> None:
    """Run outside controllers against the network, and judge each test case. Ctrl-C stops it."""
    from simcore.clock import format_clock
    from simcore.studies.federating import load_federation, options_of, run_federation

    stop, told = threading.Event(), set[object]()
    with exit_status():
        federation = load_federation(folder, parse_overrides(overrides))
        show_findings(federation.plain.findings)
        options = options_of(federation, replications, seed, deterministic)
        remotes = [each.name for each in federation.plan.federate if each.remote]
        with progress_bar() as bar:
            task = bar.add_task("Starting the federates", total=1)

            def goes_on(progress: "Progress") -> bool:
                if not told:
                    told.add(progress.broker)
                    for each in (signal.SIGINT, signal.SIGTERM):
                        signal.signal(each, lambda *_: stop.set())
                    for name in remotes:
                        command = f"railcast join {name} FMU --broker {progress.broker}"
                        say(f"waiting for: {command}", severity="info")
                if progress.time is not None:
                    bar.update(
                        task, completed=progress.share, description=format_clock(progress.time)
                    )
                return not stop.is_set()

            result = run_federation(
                federation, options, out, cases=case or (), listen=listen, goes_on=goes_on
            )
    _summarise(result, out)


def join(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The remote federate's.")],
    fmu: Annotated[Path, typer.Argument(metavar="FMU", help="Its file.", readable=False)],
    broker: Annotated[str, typer.Option(metavar="HOST:PORT", help="Where the federation listens.")],
) -> None:
    """Take part with an FMU in a federation that runs on another host."""
    from simcore.cosim import joining
    from simcore.cosim.addresses import Address

    with exit_status():
        joining.join(name, fmu, Address.of(broker))
    say("The federation has ended.")


def export(
    scenario: ScenarioPath,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Like city.fmu.", readable=False)],
    overrides: Overrides = None,
) -> None:
    """Write a scenario as an FMU, for other tools."""
    import simcore

    if file.suffix.lower() != ".fmu":
        raise typer.BadParameter("it must end in .fmu.", param_hint="FILE")
    with exit_status():
        simcore.export_fmu(load(scenario, overrides), file)
    say(f"Wrote {file}")


def _summarise(result: "FederationResult", out: Path) -> None:
    from simcore.results.cases import overall

    if result.trust.is_judged:
        say(str(result.trust))
    for case in result.cases:
        summary = case.summary()
        faults = sum(summary["faults"].values())
        counts = f"{summary['messages']:,} messages, {faults:,} with a fault"
        say(f"{case.verdict:<8}{case.name} ({counts})")
        for reason in case.reasons:
            say(reason, severity="error")
    answer = overall([case.verdict for case in result.cases])
    say(f"{answer} The report is {out / 'federation.html'}")
    if not result.has_passed:
        raise typer.Exit(DEADLOCK if any(case.is_deadlocked for case in result.cases) else FAILED)
