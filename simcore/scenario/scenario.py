"""A scenario that has been read, checked and turned into a model."""

import os
import pathlib
import time
from collections.abc import Mapping
from dataclasses import dataclass, field

from simcore.findings import Finding, Findings, ScenarioError
from simcore.inputs.files.folder import read_files
from simcore.inputs.files.sources import Sources
from simcore.inputs.gtfs.archive import with_feeds_zipped
from simcore.inputs.reading import Inputs
from simcore.model.building import Built, build_model
from simcore.model.feasibility import check_running_times
from simcore.model.layout import Model
from simcore.model.road_plan import RoadPlan
from simcore.network.generation import Network
from simcore.operations.day_plan import DayPlan
from simcore.operations.stations import StationTrack
from simcore.road_network.generation import RoadNetwork
from simcore.routes.paths import Path
from simcore.scenario.generating import generated
from simcore.typical.assumptions import Assumptions


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Ready to run. `name` and `findings` are public; the other fields may change."""

    name: str
    findings: tuple[Finding, ...]
    inputs: Inputs
    network: Network
    model: Model
    course_paths: list[Path]
    station_tracks: list[StationTrack]
    roads: RoadPlan | None
    undisturbed: Built | None  # the same day without its disruptions, if it has any
    generate_seconds: float
    sources: Sources
    overrides: Mapping[str, object]
    assumptions: Assumptions | None = None

    @property
    def day(self) -> DayPlan:
        return self.network.working

    @property
    def road_network(self) -> RoadNetwork | None:
        return self.network.roads

    def stop_name(self, stop: str) -> str:
        """What passengers call the stop with this id in the timetable."""
        return self.network.stops[self.inputs.stop_map.resolve(stop)].name

    def with_settings(self, settings: Mapping[str, object]) -> "Scenario":
        overrides = {**self.overrides, **settings}
        return draft_from_files(self.name, self.sources.files, overrides, Findings()).finish()

    def _repr_html_(self) -> str:
        from simcore.notebook.cards import scenario_card  # a layer above, so imported late

        return scenario_card(self).html()

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {len(self.inputs.timetable.trips)} trips>"


@dataclass(frozen=True)
class Draft:
    """As much of a scenario as could be understood, errors or not."""

    name: str
    findings: Findings
    inputs: Inputs | None = None
    network: Network | None = None
    seconds: float = 0.0
    sources: Sources | None = None
    overrides: Mapping[str, object] = field(default_factory=dict)
    assumptions: Assumptions | None = None

    def finish(self) -> Scenario:
        if self.findings.has_errors or not (self.inputs and self.network and self.sources):
            raise ScenarioError(self.findings)
        started = time.perf_counter()
        built = build_model(self.inputs, self.network)
        undisturbed = None
        if self.network.working.incidents:
            undisturbed = build_model(self.inputs, self.network, is_disrupted=False)
        seconds = self.seconds + time.perf_counter() - started
        return Scenario(
            self.name,
            tuple(self.findings),
            self.inputs,
            self.network,
            *built,
            undisturbed,
            seconds,
            self.sources,
            self.overrides,
            self.assumptions,
        )


def load_scenario(
    source: str | os.PathLike[str], settings: Mapping[str, object] | None = None
) -> Scenario:
    """Reads a scenario's folder or zip, and generates its model.

    `settings` overrides scenario.toml, as in `{"operation.hold": "first"}`.
    Raises `ScenarioError`, with every problem that was found, if the scenario cannot run.
    """
    return draft_from_path(pathlib.Path(source), settings or {}).finish()


def draft_from_path(source: pathlib.Path, overrides: Mapping[str, object]) -> Draft:
    findings = Findings()
    name = source.resolve().name.removesuffix(".zip")
    files = read_files(source, findings)
    if findings.has_errors and not files:
        return Draft(name, findings)
    return draft_from_files(name, files, overrides, findings)


def draft_from_files(
    name: str, files: Mapping[str, bytes], overrides: Mapping[str, object], findings: Findings
) -> Draft:
    started = time.perf_counter()
    sources = Sources.of(with_feeds_zipped(files), findings)
    inputs, network, assumptions = generated(sources, overrides, findings)
    if network and inputs.drawing.has_track and not findings.has_errors:
        check_running_times(inputs, network, findings)
    seconds = time.perf_counter() - started
    return Draft(name, findings, inputs, network, seconds, sources, overrides, assumptions)
