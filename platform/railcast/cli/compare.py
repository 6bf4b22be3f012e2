"""`railcast compare`."""

from pathlib import Path
from typing import Annotated

import typer

from railcast.cli.answers import say_answer
from railcast.cli.arguments import Overrides, parse_overrides
from railcast.cli.run import (
    Deterministic,
    Jobs,
    Out,
    Precision,
    Replications,
    Seed,
    Trajectories,
    replication_bar,
    warn_of_precision,
)
from railcast.cli.terminal import BAD_INPUT, exit_status, progress_bar, say, show_findings


def compare(
    base: Annotated[Path, typer.Argument(metavar="BASE", help="A folder or zip.", readable=False)],
    variant: Annotated[Path, typer.Argument(metavar="VARIANT", help="Another.", readable=False)],
    out: Out,
    replications: Replications = None,
    precision: Precision = None,
    seed: Seed = 1,
    jobs: Jobs = None,
    trajectories: Trajectories = False,
    deterministic: Deterministic = False,
    overrides: Overrides = None,
) -> None:
    """Run two scenarios on the same random numbers, and say what differs."""
    import simcore
    from simcore.experiments.options import RunOptions
    from simcore.kpis.events import events_of_both
    from simcore.results.road_changes import answer_of
    from simcore.scenario.scenario import draft_from_path
    from simcore.studies.comparing import changes_of, road_changes_of

    with exit_status():
        options = RunOptions(replications, precision, seed, jobs, deterministic, trajectories)
        with progress_bar() as bar:
            bar.add_task("Generating the models", total=None)
            drafts = [draft_from_path(side, parse_overrides(overrides)) for side in (base, variant)]
        for side, draft in zip(("base", "variant"), drafts, strict=True):
            show_findings(draft.findings, f"in the {side}, ")
        if any(draft.findings.has_errors for draft in drafts):
            raise typer.Exit(BAD_INPUT)
        with replication_bar(options) as show:
            first, second = (draft.finish() for draft in drafts)
            result = simcore.compare(first, second, **vars(options), out=out, progress=show)
    warn_of_precision(result.summary)
    for side, run in (("base", result.base), ("variant", result.variant)):
        show_findings(run.gridlocks, f"in the {side}, ")
    trams, roads = changes_of(result), road_changes_of(result)
    changes = dict.fromkeys(
        [*trams.leading(), *trams.headline(), *(roads.headline() if roads else [])]
    )
    answer = answer_of(trams, roads.changes if roads else None)
    say_answer(result.trust, answer, *map(str, changes), footing=result.footing)
    if events := events_of_both(result.base.summary["kpi_at"], result.variant.summary["kpi_at"]):
        say(events)
    for caveat in roads.caveats() if roads else ():
        say(caveat)
    if (result.base.road_kpis is None) != (result.variant.road_kpis is None):
        say("Only one side has roads, so their traffic is not compared.")
    say(f"The report is {out / 'report.html'}")
