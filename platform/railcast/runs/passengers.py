"""Stores and reads the journeys of a run's passengers. Their loads lie with the stop visits."""

import io
from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from railcast.runs.models import PassengerReplication, Run
from simcore import Scenario
from simcore.experiments.replications import Replication
from simcore.kpis.passengers import Headcount
from simcore.kpis.travels import Travels

WITH_EACH_JOURNEY = 5  # the first replications; later ones keep only sums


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


def passenger_summary(run: Run, scenario: Scenario) -> dict[str, object]:
    """As in summary.json, or empty with no demand."""
    counts = PassengerReplication.objects.filter(run=run).values_list("counts", flat=True)
    total = sum((Headcount(**each) for each in counts), Headcount())
    return total.summary(scenario.patronage.source) if scenario.patronage else {}
