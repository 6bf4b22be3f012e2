"""`railcast analyse`."""

from typing import TYPE_CHECKING, Annotated

import typer

from railcast.cli.answers import say_answer
from railcast.cli.arguments import Count, Overrides, ScenarioPath, load
from railcast.cli.run import Deterministic, Jobs, Out, Seed
from railcast.cli.terminal import exit_status, say, showing_progress

if TYPE_CHECKING:
    from simcore import Scenario
    from simcore.studies.analysing import Analysis

_LISTED = 5
_WORTH_NAMING = 0.5  # s
_CAUSES = {
    "halting": "halting",
    "ahead": "the vehicle ahead",
    "junction": "junctions",
    "light": "traffic lights",
    "signal": "signals",
    "traffic": "road traffic",
    "curves": "curves",
    "limits": "low speed limits",
    "hold_ups": "unexplained hold-ups",
}

Line = Annotated[str | None, typer.Option(metavar="NAME", help="Count only this line.")]
Stop = Annotated[
    str | None, typer.Option(metavar="ID", help="Count only this stop. Its name works too.")
]
Start = Annotated[
    str | None, typer.Option("--from", metavar="HH:MM", help="Count stop visits from this time.")
]
End = Annotated[str | None, typer.Option("--to", metavar="HH:MM", help="And before this one.")]


def analyse(
    scenario: ScenarioPath,
    out: Out,
    line: Line = None,
    stop: Stop = None,
    start: Start = None,
    end: End = None,
    replications: Count = None,
    seed: Seed = 1,
    jobs: Jobs = None,
    deterministic: Deterministic = False,
    overrides: Overrides = None,
) -> None:
    """Say where time is lost and why, on all of the network or for a line, a stop or some hours."""
    from simcore.atlas.titles import stop_id
    from simcore.experiments.options import RunOptions
    from simcore.kpis.scope import Selection
    from simcore.studies import analysing

    earliest, latest = _seconds(start, "--from"), _seconds(end, "--to")
    with exit_status():
        options = RunOptions(replications, None, seed, jobs, deterministic)
        loaded = load(scenario, overrides)
        selection = Selection(line, stop and stop_id(loaded, stop), start=earliest, end=latest)
        with showing_progress("Simulating", options.most_replications) as progress:
            analysis = analysing.analyse(loaded, selection, options, out, progress)
    _summarise(analysis, loaded)
    lights = "light_delays.csv, " if analysis.at_lights else ""
    say(f"The figures are in {out}: kpis.csv, {lights}lost_time.csv and junctions.csv.")


def _seconds(clock: str | None, option: str) -> float | None:
    from simcore.clock import parse_clock

    try:
        return None if clock is None else parse_clock(clock)
    except ValueError as error:
        raise typer.BadParameter(f'"{clock}" {error}.', param_hint=option) from None


def _summarise(analysis: "Analysis", scenario: "Scenario") -> None:
    from simcore.results.headline import KpiLookup, on_time
    from simcore.results.loss_wording import cause_sentence

    answer = on_time(KpiLookup(analysis.kpis), analysis.at)
    say_answer(analysis.trust, answer, footing=analysis.footing)
    if legs := [leg for leg in analysis.legs if leg.gained[0] >= _WORTH_NAMING]:
        say("The most delay is gained here:")
    for leg in legs[:_LISTED]:
        stop = scenario.stop_name(leg.stop)
        place = f"{scenario.stop_name(leg.before)} → {stop}" if leg.before else f"Start at {stop}"
        spent = {title: getattr(leg, cause)[0] for cause, title in _CAUSES.items()}
        causes = ", ".join(f"{name} {s:,.0f} s" for name, s in spent.items() if s > _WORTH_NAMING)
        gained = f"{leg.trips:>5,} trips × {leg.gained[0]:>3,.0f} s"
        say(f"{gained}  {place}{causes and f' ({causes})'}")
        if leg.cause:
            say(f"{'':{len(gained)}}  {cause_sentence(leg.cause)}")
    _list_places(analysis)


def _list_places(analysis: "Analysis") -> None:
    ranked = {light.junction for light in analysis.at_lights}
    if junctions := [loss for loss in analysis.at_junctions if loss.junction not in ranked]:
        say("Time lost at junctions, by all trips together:")
    for loss in junctions[:_LISTED]:
        say(f"{loss.seconds[0]:>8,.0f} s  {analysis.junctions[loss.junction].name}")
    if lights := [light for light in analysis.at_lights if light.seconds[0]]:
        say("Time lost at traffic lights, by all trips together:")
    for light in lights[:_LISTED]:
        each = f"{light.per_tram[0]:,.0f} s a tram, {light.held[0]:.0%} held"
        say(f"{light.seconds[0]:>8,.0f} s  {light.name} ({each})")
