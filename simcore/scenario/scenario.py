"""A scenario that has been read, checked and turned into a model."""

import os
import pathlib
import time
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import polars as pl

from simcore.cache.digests import digest, name_after
from simcore.cache.stages import StageCache
from simcore.edits.edit import Edit
from simcore.findings import Finding, Findings, ScenarioError
from simcore.garbage import without_collecting
from simcore.inputs.content import Inputs
from simcore.inputs.files.folder import read_files
from simcore.inputs.gtfs.archive import with_feeds_zipped
from simcore.inputs.timetable.frames import frame_of
from simcore.inputs.timetable.trips import Trip
from simcore.model.building import Built
from simcore.model.layout import Model
from simcore.model.road_plan import RoadPlan
from simcore.operations.day_plan import DayPlan, plan_day
from simcore.operations.stations import StationTrack
from simcore.output import save_scenario
from simcore.passengers.places import Places
from simcore.road_network.generation import RoadNetwork
from simcore.routes.network import Network
from simcore.routes.paths import Path
from simcore.scenario.patronage import Patronage
from simcore.scenario.rewriting import Recipe
from simcore.scenario.stage_inputs import day_inputs, road_inputs
from simcore.scenario.stages import Models, Stages, build_models, build_stages, sketch_stages
from simcore.typical.assumptions import Assumptions

_CHANGED = " (changed)"


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Ready to run, and never changed. What docs/commands.md does not list is not public."""

    name: str
    findings: tuple[Finding, ...]
    recipe: Recipe
    inputs: Inputs
    assumptions: Assumptions | None
    day: DayPlan
    model: Model
    course_paths: list[Path]
    station_tracks: list[StationTrack]
    roads: RoadPlan | None
    undisturbed: Built | None  # the same day without its disruptions, if it has any
    patronage: Patronage | None
    places: Places | None  # the stops as passengers know them, with demand or connections
    generate_seconds: float
    cache: StageCache

    @property
    def timetable(self) -> pl.DataFrame:
        """A row for each call, with the columns of timetable.csv and times in seconds.

        It has the scenario's edits and its selection. A feed's trips are whole, as published,
        unless edits have changed its track, stops or lines, or one is `retime` or `blocks`.
        """
        return frame_of(self.inputs.timetable.trips)

    def with_edits(self, edits: Iterable[Mapping[str, object] | Edit]) -> "Scenario":
        """A variant with these edits after the scenario's own. Each has the keys of edits.toml.

        Raises `ScenarioError` if an edit is wrong, or the variant cannot run.
        """
        return self._variant(self.recipe.with_edits(edits))

    def with_timetable(self, timetable: pl.DataFrame) -> "Scenario":
        """A variant that runs these trips and no others. The frame is like that of `timetable`.

        Raises `ScenarioError` if it cannot run. Row 2 of a finding is the frame's first row.
        """
        return self._variant(self.recipe.with_timetable(timetable, self.inputs, self.assumptions))

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes the files of a scenario that runs just like this one, and overwrites no others."""
        save_scenario(pathlib.Path(folder), self.recipe.as_files())

    @property
    def network(self) -> Network:
        return self.day.network

    @property
    def road_network(self) -> RoadNetwork | None:
        return self.day.roads

    def stop_name(self, stop: str) -> str:
        """What passengers call the stop with this id in the timetable."""
        return self.network.stop(stop).name

    def remade(self, recipe: Recipe) -> "Scenario":
        """The scenario of other files, which shares this one's stages as far as it can."""
        started, findings = time.perf_counter(), Findings()
        with without_collecting():
            stages = build_stages(recipe.files, recipe.overrides, self.cache, findings)
        seconds = time.perf_counter() - started
        return Draft(self.name, findings, recipe, stages, seconds, self.cache).finish()

    def recipe_with(
        self,
        tables: Mapping[str, bytes],
        absorbed: Collection[type[Edit]] = (),
        settings: Mapping[str, object] | None = None,
    ) -> Recipe:
        """The recipe of a variant with these tables, and with its assumptions as tables."""
        return self.recipe.with_tables(tables, absorbed, settings or {}, self.assumptions)

    def replanned(self, inputs: Inputs, trips: Sequence[Trip] | None = None) -> "Scenario":
        """A trial on the same routes, with other tables, or with other times for the day's trips.

        It has no files of its own, so it cannot be saved or edited.
        """
        day = self.day
        timetable = day.timetable if trips is None else replace(day.timetable, trips=[*trips])
        own = day_inputs(inputs), road_inputs(inputs)
        day = self.cache.in_memory(plan_day)(
            day.network, timetable, day.cut_trips, *own, self.cache, Findings()
        )
        return replace(self, inputs=inputs).with_day(day)

    def with_day(self, day: DayPlan) -> "Scenario":
        whole, usual, places = build_models(
            day, self.inputs, self.patronage, self.cache, Findings()
        )
        return replace(self, day=day, **whole._asdict(), undisturbed=usual, places=places)

    def _repr_html_(self) -> str:
        from simcore.notebook.cards import scenario_card  # a layer above, so imported late

        return scenario_card(self).html()

    def _variant(self, recipe: Recipe) -> "Scenario":
        return replace(self.remade(recipe), name=f"{self.name.removesuffix(_CHANGED)}{_CHANGED}")

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {len(self.day.timetable.trips)} trips>"


@dataclass(frozen=True)
class Draft:
    """As much of a scenario as could be understood, errors or not."""

    name: str
    findings: Findings
    recipe: Recipe
    stages: Stages | None = None
    seconds: float = 0.0
    cache: StageCache = field(default_factory=StageCache)
    is_loaded: bool = False  # from files, and so likely to be met again

    @property
    def inputs(self) -> Inputs | None:
        return self.stages.inputs if self.stages else None

    @property
    def day(self) -> DayPlan | None:
        return self.stages.day if self.stages else None

    @property
    def network(self) -> Network | None:
        return self.day.network if self.day else None

    def sketched(self, edits: Iterable[Mapping[str, object] | Edit]) -> "Draft":
        """This with more edits, checked but with no model. An edit that does not fit is left out.

        Raises `ScenarioError` only for an edit that cannot be read.
        """
        started, findings, recipe = time.perf_counter(), Findings(), self.recipe.with_edits(edits)
        with without_collecting():
            stages = sketch_stages(recipe.files, recipe.overrides, self.cache, findings)
        return Draft(self.name, findings, recipe, stages, time.perf_counter() - started, self.cache)

    def finish(self) -> Scenario:
        match self.stages:
            case Stages(
                inputs, assumptions, DayPlan() as day, Models(whole, usual, places), patronage
            ):
                made = self.name, tuple(self.findings), self.recipe, inputs, assumptions, day
                done = Scenario(*made, *whole, usual, patronage, places, self.seconds, self.cache)
                if self.is_loaded:
                    with suppress(TypeError):  # a program's setting may be no plain data
                        name_after(done, digest(self.recipe))
                return done
        raise ScenarioError(self.findings)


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
        return Draft(name, findings, Recipe({}, overrides))
    return draft_from_files(name, files, overrides, findings)


def draft_from_files(
    name: str, files: Mapping[str, bytes], overrides: Mapping[str, object], findings: Findings
) -> Draft:
    """All its stages are also stored as one entry, so that the same files load in one read."""
    started, cache = time.perf_counter(), StageCache()
    recipe = Recipe(with_feeds_zipped(files), dict(overrides))
    with without_collecting():
        stages = cache.on_disk(build_stages)(recipe.files, recipe.overrides, cache, findings)
    seconds = time.perf_counter() - started
    return Draft(name, findings, recipe, stages, seconds, cache, is_loaded=True)
