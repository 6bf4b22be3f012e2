"""`railcast inspect`."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

import typer

from railcast.cli.arguments import Overrides, ScenarioPath, parse_overrides
from railcast.cli.terminal import BAD_INPUT, exit_status, progress_bar, say, show_groups

if TYPE_CHECKING:
    from simcore.scenario.scenario import Draft

_EQUIPMENT = ("signals", "lights", "depots")


def inspect(
    scenario: ScenarioPath,
    as_json: Annotated[bool, typer.Option("--json", help="Print all details as JSON.")] = False,
    dxf: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the understood network as DXF.")
    ] = None,
    geojson: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write it, with the findings, as GeoJSON.")
    ] = None,
    overrides: Overrides = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every finding, however many, as CSV.")
    ] = None,
    save_assumptions: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the scenario, with what it assumes as tables."),
    ] = None,
) -> None:
    """Generate the model, and report what was understood and how good the data is."""
    from simcore.results.finding_groups import grouped
    from simcore.results.finding_table import write_findings
    from simcore.scenario.scenario import draft_from_path
    from simcore.studies.inspection import describe

    with progress_bar() as bar:
        bar.add_task("Generating the model", total=None)
        draft = draft_from_path(scenario, parse_overrides(overrides))
    report = describe(draft)
    if as_json:
        typer.echo(json.dumps(report, indent=2))
    else:
        if report["track_km"]:
            _summarise(report)
        if "road" in report:
            _summarise_roads(report["road"])
        show_groups(grouped(draft.findings))
    if csv:
        with _opened(csv, scenario) as file, TextIOWrapper(file, "utf-8", newline="") as text:
            write_findings(draft, scenario, text)
    _export(draft, scenario, dxf, geojson)
    if draft.findings.has_errors:
        raise typer.Exit(BAD_INPUT)
    if save_assumptions:
        _save_assumptions(draft, scenario, save_assumptions)


def _save_assumptions(draft: "Draft", scenario: Path, folder: Path) -> None:
    from simcore.output import OutputError, write_scenario

    with exit_status():
        if folder.resolve() == scenario.resolve():
            raise OutputError(f"{folder} is the scenario's own folder. Name another.")
        if not (draft.stages and draft.stages.assumptions):
            raise OutputError(
                "this scenario has no typical assumptions to save. For them, add "
                "--set operation.assume=typical."
            )
        write_scenario(folder, draft.finish().recipe_with({}).files)
    say(f"The scenario with its assumptions as tables is {folder}", severity="info")


def _summarise(report: dict[str, Any]) -> None:
    types = Counter(junction["type"] for junction in report["junctions"]).most_common()
    rows = {
        "Track": f"{report['track_km']:,.2f} km",
        **{
            key.title(): f"{report[key]:,}" for key in ("stops", "switches", "diamonds", "flyovers")
        },
        "Junctions": ", ".join(f"{count} {kind}" for kind, count in types) or "0",
        "Lines": f"{report['lines']:,}",
        "Routes": f"{len(report['routes']):,}",
        "Trips": f"{report['trips']:,}",
    }
    rows |= {key.title(): f"{report[key]:,}" for key in _EQUIPMENT if report[key]}
    if report["fleet"]["vehicles"]:
        rows["Vehicles"] = "{vehicles:,}, at most {most_at_once:,} at once".format(
            **report["fleet"]
        )
    for title, value in rows.items():
        say(f"{title:<11}{value}")


def _summarise_roads(road: dict[str, Any]) -> None:
    from simcore.clock import format_clock

    start, end = (format_clock(road[key])[:-3] for key in ("from", "to"))
    rows = {
        "Roads": "{km:,.2f} km in {sections:,} sections, {shared_km:,.2f} km with trams in them",
        "Lights": "at {lit_junctions:,} road junctions",
        "Demand": f"{{vehicles:,}} vehicles from {start} to {end}",
    }
    for title, value in rows.items():
        say(f"{title:<11}{value.format(**road)}")


def _export(draft: "Draft", scenario: Path, dxf: Path | None, geojson: Path | None) -> None:
    """Writes the network as DXF or GeoJSON, even with errors, when a picture helps most."""
    from simcore.results.geojson import network_geojson
    from simcore.results.network_dxf import network_dxf

    if not draft.day or not draft.inputs:
        return
    if dxf:
        _write(dxf, network_dxf(draft.day, draft.inputs), scenario)
    if geojson:
        features = network_geojson(draft.day, draft.inputs, draft.findings)
        _write(geojson, json.dumps(features, ensure_ascii=False).encode(), scenario)
        if not draft.inputs.drawing.crs:
            message = f"{geojson} is in the drawing's metres. For degrees, set network.crs."
            say(message, severity="warning")


def _write(file: Path, content: bytes, scenario: Path) -> None:
    with _opened(file, scenario) as opened:
        opened.write(content)


@contextmanager
def _opened(file: Path, scenario: Path) -> Iterator[BinaryIO]:
    try:
        if file.exists() and scenario.resolve() in (file.resolve(), file.resolve().parent):
            raise OSError(0, "it is one of the scenario's files. Name another")
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("wb") as opened:
            yield opened
    except OSError as error:
        say(f"{file} cannot be written: {error.strerror}.", severity="error")
        raise typer.Exit(BAD_INPUT) from None
