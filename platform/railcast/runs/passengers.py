"""Stores and reads the journeys of a run's passengers. Their loads lie with the stop visits."""

import io
from collections.abc import Iterator
from dataclasses import asdict
from functools import lru_cache

import numpy as np

from railcast.runs.models import PassengerReplication, Run
from railcast.runs.reading import Results
from railcast.runs.size import WITH_EACH_JOURNEY
from simcore import Scenario
from simcore.experiments.replications import Replication
from simcore.kpis.journey_times import JourneySample
from simcore.kpis.passengers import Headcount
from simcore.kpis.travels import Travels

_SAMPLES_KEPT = 2


def write_travels(run: Run, scenario: Scenario, day: Replication) -> None:
    if day.journeys is None or not scenario.places:
        return
    travels = Travels.of(day.journeys, scenario.places, with_each=day.number <= WITH_EACH_JOURNEY)
    np.savez_compressed(packed := io.BytesIO(), **vars(travels))
    counts = asdict(Headcount.of(day.journeys))
    PassengerReplication.objects.create(
        run=run, number=day.number, travels=packed.getvalue(), counts=counts
    )


def travels_of(run_id: int, replications: int) -> Iterator[Travels]:
    """Those of the first replications, in turn."""
    for number in range(1, replications + 1):
        if not (row := PassengerReplication.objects.filter(run=run_id, number=number).first()):
            raise Run.DoesNotExist("its results were deleted while they were read")
        yield Travels(**np.load(io.BytesIO(row.travels)))


@lru_cache(_SAMPLES_KEPT)
def journey_sample(results: Results) -> JourneySample:
    count = min(results.replications, WITH_EACH_JOURNEY)
    return JourneySample(list(travels_of(results.run_id, count)))


def headcount_of(run: Run) -> Headcount:
    counts = PassengerReplication.objects.filter(run=run).values_list("counts", flat=True)
    return sum((Headcount(**each) for each in counts), Headcount())
