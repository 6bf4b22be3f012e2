"""Stores and reads a run's road traffic: each replication's figures, and the totals over them."""

import io
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import polars as pl

from railcast.runs.models import RoadReplication, RoadTotals, Run
from railcast.runs.reading import Results
from simcore import Finding, Scenario
from simcore.arrays import Floats
from simcore.kpis.traffic import MeasuredTraffic, TrafficTally
from simcore.results.roads import RoadResults
from simcore.road.gridlock import Gridlock

_RESULTS_KEPT = 4  # a large network's take a few hundred megabytes


def write_traffic(run: Run, number: int, traffic: MeasuredTraffic) -> None:
    arrays = io.BytesIO()
    np.savez_compressed(arrays, kpis=traffic.kpis, sensors=traffic.sensors)
    RoadReplication.objects.create(
        run=run,
        number=number,
        arrays=arrays.getvalue(),
        counts=traffic.counts,
        gridlocks=traffic.gridlocks,
    )


def traffic_kpis(results: Results) -> Iterator[Floats]:
    return (traffic.kpis for traffic in _replications(results))


def sum_up_traffic(results: Results, scenario: Scenario) -> RoadResults:
    assert scenario.road_network
    assert scenario.roads
    assert results.plan.streets
    tally = TrafficTally(scenario.road_network.roads, scenario.roads)
    for number, traffic in enumerate(_replications(results), 1):
        tally.add_measured(number, traffic)
    return RoadResults.of(results.plan.streets, tally, results.replications)


def write_road_totals(run: Run, roads: RoadResults) -> None:
    RoadTotals.objects.create(
        run=run,
        kpis=pack_frame(roads.frame),
        sensor_counts=b"" if roads.sensor_counts is None else pack_frame(roads.sensor_counts),
        gridlocks=[finding.as_dict() for finding in roads.gridlocks],
        counts=roads.counts,
    )


def roads_of(run: Run) -> RoadResults | None:
    return _road_results(Results.of(run)) if run.has_roads else None


def pack_frame(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    return buffer.getvalue()


def unpack_frame(stored: bytes | memoryview) -> pl.DataFrame:
    return pl.read_parquet(io.BytesIO(stored))


@lru_cache(_RESULTS_KEPT)
def _road_results(results: Results) -> RoadResults:
    totals = RoadTotals.objects.get(run=results.run_id)
    assert results.plan.streets
    return RoadResults(
        results.plan.streets,
        unpack_frame(totals.kpis),
        unpack_frame(totals.sensor_counts) if totals.sensor_counts else None,
        [Finding(**each) for each in totals.gridlocks],
        totals.counts,
        results.replications,
    )


def _replications(results: Results) -> Iterator[MeasuredTraffic]:
    """One at a time, since each may take megabytes."""
    for number in range(1, results.replications + 1):
        if not (row := RoadReplication.objects.filter(run=results.run_id, number=number).first()):
            raise Run.DoesNotExist("its results were deleted while they were read")
        with np.load(io.BytesIO(row.arrays)) as arrays:
            gridlocks = [Gridlock(*each) for each in row.gridlocks]
            yield MeasuredTraffic(arrays["kpis"], arrays["sensors"], row.counts, gridlocks)
