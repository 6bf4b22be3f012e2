"""Simulates each replication of a scenario once, however many comparisons ask for it."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from simcore.cache.packing import pack, unpack
from simcore.experiments.budgeting import as_planned, plan_dispatching
from simcore.experiments.deadlock import DeadlockError
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import Replication, replicate
from simcore.scenario.scenario import Scenario


@dataclass(frozen=True)
class KeptRun:
    """The replications wait in files, so that memory does not grow with their number."""

    scenario: Scenario
    options: RunOptions
    folder: Path
    hindrances: bool = False
    deadlocks: dict[int, DeadlockError] = field(default_factory=dict)

    def replication(self, number: int) -> Replication:
        file = self.folder / str(number)
        if number in self.deadlocks:
            raise self.deadlocks[number]
        if file.exists():
            kept: Replication = unpack(np.fromfile(file, np.uint8))
            return kept
        try:
            is_logged = self.hindrances or number == 1  # as in an `Experiment`
            replication = replicate(self.scenario, self.options, number, hindrances=is_logged)
        except DeadlockError as error:
            self.deadlocks[number] = error
            raise
        file.write_bytes(b"".join(pack(replication)))
        return replication


@contextmanager
def kept_run(
    scenario: Scenario, options: RunOptions, beside: Path, *, hindrances: bool = False
) -> Iterator[KeptRun]:
    """Its files lie in the folder `beside`, since temporary files may be held in memory."""
    with tempfile.TemporaryDirectory(dir=beside) as folder:
        planned = as_planned(scenario, plan_dispatching(scenario, options))
        yield KeptRun(planned, options, Path(folder), hindrances)
