"""`railcast compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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
from railcast.cli.terminal import (
    BAD_INPUT,
    exit_status,
    progress_bar,
    say,
    show_findings,
    showing_progress,
)

if TYPE_CHECKING:
    from simcore.experiments.options import RunOptions
    from simcore.scenario.scenario import Scenario


def compare(
    base: Annotated[Path, typer.Argument(metavar="BASE", help="A folder or zip.", readable=False)],
    variants: Annotated[
        list[Path],
        typer.Argument(metavar="VARIANT...", help="Another, or several.", readable=False),
    ],
    out: Out,
    replications: Replications = None,
    precision: Precision = None,
    seed: Seed = 1,
    jobs: Jobs = None,
    trajectories: Trajectories = False,
    deterministic: Deterministic = False,
    overrides: Overrides = None,
) -> None:
    """Run a base and its variants on the same random numbers, and say what differs."""
    from simcore.experiments.options import RunOptions
    from simcore.scenario.scenario import draft_from_path

    with exit_status():
        options = RunOptions(replications, precision, seed, jobs, deterministic, trajectories)
        with progress_bar() as bar:
            bar.add_task("Generating the models", total=None)
            settings = parse_overrides(overrides)
            drafts = [draft_from_path(side, settings) for side in (base, *variants)]
        named = [f"variant {each.name}" for each in drafts[1:]] if variants[1:] else ["variant"]
        for side, draft in zip(("base", *named), drafts, strict=True):
            show_findings(draft.findings, f"in the {side}, ")
        if any(draft.findings.has_errors for draft in drafts):
            raise typer.Exit(BAD_INPUT)
        first, *others = (draft.finish() for draft in drafts)
        if len(others) == 1:
            _compare_one(first, others[0], options, out)
        else:
            _compare_several(first, others, options, out)
    say(f"The report is {out / 'report.html'}")


def _compare_one(base: "Scenario", variant: "Scenario", options: "RunOptions", out: Path) -> None:
    import simcore
    from simcore.kpis.events import events_of_both
    from simcore.results.price import Price
    from simcore.results.road_changes import answer_of
    from simcore.studies.comparing import changes_of, road_changes_of

    with replication_bar(options) as show:
        result = simcore.compare(base, variant, **vars(options), out=out, progress=show)
    warn_of_precision(result.summary)
    for side, run in (("base", result.base), ("variant", result.variant)):
        show_findings(run.gridlocks, f"in the {side}, ")
    trams, roads = changes_of(result), road_changes_of(result)
    assert trams.service is not None
    if trams.service.edits:
        say(f"What changed: {'; '.join(trams.service.edits)}.")
    changes = dict.fromkeys(
        [
            *trams.of_passengers(),
            *trams.leading(),
            *trams.headline(),
            *(roads.headline() if roads else []),
        ]
    )
    answer = answer_of(trams, roads.changes if roads else None)
    who = trams.passengers.who() if trams.passengers else ""
    price = Price.of(trams)
    lines = [answer, *map(str, filter(None, [who, *changes, price]))]
    lines += trams.service.in_words(has_price=bool(price))
    say_answer(result.trust, *lines, footing=result.footing)
    if events := events_of_both(result.base.summary["kpi_at"], result.variant.summary["kpi_at"]):
        say(events)
    for caveat in roads.caveats() if roads else ():
        say(caveat)
    if (result.base.road_kpis is None) != (result.variant.road_kpis is None):
        say("Only one side has roads, so their traffic is not compared.")


def _compare_several(
    base: "Scenario", variants: list["Scenario"], options: "RunOptions", out: Path
) -> None:
    from simcore.studies.comparing_several import compare_several

    with showing_progress("Comparing", len(variants)) as progress:
        result = compare_several(base, variants, options, out, progress)
    for name in result.imprecise:
        say(f"with the variant {name}, the precision was not reached.", severity="warning")
    lines = [result.variants.answer, *result.variants.reasons()]
    for each in result.variants.rows:
        if not (each.changes and each.changes.service):
            say(f"{each.name}: {each.remark}", severity="warning")
            continue
        edits = "; ".join(each.changes.service.edits) or "the same files"
        reasons = (
            [] if each.trust.is_unsound else filter(None, [*each.changes.reasons(), each.price])
        )
        lines.append(" ".join([f"{each.name} ({edits}).", each.answer, *map(str, reasons)]))
    say_answer(result.trust, *lines, footing=result.footing)
