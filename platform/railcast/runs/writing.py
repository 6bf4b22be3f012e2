"""Stores and deletes a replication's stop visits, motion, signal aspects and decisions."""

from collections.abc import Iterator

import numpy as np

from railcast.bulk import copy_rows
from railcast.runs.models import (
    DispatchLog,
    Face,
    LineVisits,
    Motion,
    PassengerReplication,
    Replication,
    RoadReplication,
    Run,
)
from railcast.runs.packing import pack_efforts, pack_hindrances, pack_kwh, pack_loads, pack_times
from railcast.runs.plan import Plan
from simcore import Scenario
from simcore.arrays import Ints
from simcore.experiments import replications
from simcore.kpis.operation import Operation
from simcore.results.aspects import faces
from simcore.results.decisions import decisions
from simcore.results.occupation import occupations
from simcore.results.tables import each_movement, pieces_by_movement


def write_visits(run: Run, plan: Plan, number: int, day: Operation) -> None:
    """`day` is a simulated one, with its hindrances."""
    efforts, kwh, halts = day.efforts, day.hindrance_kwh, day.halts
    assert efforts is not None
    assert kwh is not None
    assert halts is not None
    hindered, causes, seconds = day.hindrances
    lines = plan.schedule.lines[hindered]

    def row(line: int, visits: Ints) -> tuple[object, ...]:
        own = lines == line
        return (
            *(run.id, number, line),
            *(pack_times(each[visits]) for each in (day.arrivals, day.departures, halts)),
            pack_hindrances(hindered[own], causes[own], seconds[own]),
            b"" if day.loads is None else pack_loads(day.loads[visits]),
            pack_efforts(efforts[plan.trips_of_line[line]]),
            pack_kwh(kwh[own]),
        )

    copy_rows(LineVisits, (row(*each) for each in enumerate(plan.visits_of_line)))


def write_observed_day(run: Run, plan: Plan, number: int, day: Operation) -> None:
    """A record holds no causes, so its halts and hindrances stay empty."""
    times = (day.arrivals, day.departures, np.zeros_like(day.arrivals))
    rows = (
        (run.id, number, line, *(pack_times(each[visits]) for each in times), b"", b"", b"", b"")
        for line, visits in enumerate(plan.visits_of_line)
    )
    copy_rows(LineVisits, rows)


def write_motion(run: Run, plan: Plan, scenario: Scenario, day: replications.Replication) -> None:
    """What only the first replication keeps: its movements, aspects and decisions."""
    copy_rows(Motion, _motion_rows(run, plan, scenario, day))
    copy_rows(Face, _face_rows(run, scenario, day))
    stays, log = list(occupations(scenario, day)), decisions(scenario, day).to_dicts()
    if stays or log:
        DispatchLog.objects.create(run=run, occupations=stays, decisions=log)


def delete_results(run: Run, *, after: int = 0) -> None:
    """Deletes the raw results of the replications numbered above `after`."""
    LineVisits.objects.filter(run=run, replication__gt=after).delete()
    Replication.objects.filter(run=run, number__gt=after).delete()
    RoadReplication.objects.filter(run=run, number__gt=after).delete()
    PassengerReplication.objects.filter(run=run, number__gt=after).delete()
    if not after:
        Motion.objects.filter(run=run).delete()
        Face.objects.filter(run=run).delete()
        DispatchLog.objects.filter(run=run).delete()


def _motion_rows(
    run: Run, plan: Plan, scenario: Scenario, day: replications.Replication
) -> Iterator[tuple[object, ...]]:
    routes = {path: number for number, path in enumerate(scenario.day.limits)}
    for own in each_movement(pieces_by_movement(day)):
        number = int(own["movement"][0])
        stint = scenario.day.movements[number].stint
        path, in_service = scenario.course_paths[day.courses[number]], None
        if path.visits:
            first_visit = plan.schedule.first_visits[stint.number] + path.visits[0]
            in_service = float(day.arrivals[first_visit])
        arrays = [own[name] for name in ("time", "position", "speed", "acceleration")]
        yield (
            *(run.id, number, stint.number, routes[path]),
            *(stint.vehicle.length, in_service),
            *(arrays[0][0], arrays[0][-1], *arrays),
        )


def _face_rows(
    run: Run, scenario: Scenario, day: replications.Replication
) -> Iterator[tuple[object, ...]]:
    for number, face in enumerate(faces(scenario, day)):
        letters = "".join(aspect[0] for aspect in face.aspects)
        yield run.id, number, face.kind, [*face.point], [*face.heading], face.times, letters
