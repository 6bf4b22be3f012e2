"""The files of a run that grow by some rows with each replication."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import polars as pl

from simcore.experiments.experiment import Experiment
from simcore.experiments.replications import Replication
from simcore.results import tables
from simcore.results.aspects import aspects
from simcore.results.decisions import decisions
from simcore.scenario.scenario import Scenario


@contextmanager
def replication_files(run: Experiment, folder: Path) -> Iterator[Callable[[Replication], None]]:
    """Opens the files, and gives the function that appends a replication to them."""
    scenario, planned = run.scenario, tables.spreadsheet_safe(tables.planned_visits(run.schedule))
    optional: dict[str, Callable[[Scenario, Replication], pl.DataFrame]] = {}
    if scenario.inputs.settings.dispatch.policy == "nested":
        optional["decisions.csv"] = decisions
    if run.options.trajectories and scenario.course_paths:
        optional["trajectories.csv"] = tables.trajectories
        with (folder / "paths.csv").open("wb") as file:
            tables.append_csv(tables.spreadsheet_safe(tables.paths(scenario)), file)
        if scenario.day.signals or scenario.day.lights:
            optional["aspects.csv"] = aspects
    with ExitStack() as stack:
        visits = stack.enter_context((folder / "stop_visits.csv").open("wb"))
        files = {name: stack.enter_context((folder / name).open("wb")) for name in optional}

        def append(day: Replication) -> None:
            times = day.arrivals, day.departures
            tables.append_csv(tables.stop_visits(planned, day.number, *times, day.loads), visits)
            for name, rows_of in optional.items():
                tables.append_csv(tables.spreadsheet_safe(rows_of(scenario, day)), files[name])

        yield append
