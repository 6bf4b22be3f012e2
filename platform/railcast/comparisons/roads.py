"""The road traffic of a comparison."""

import polars as pl

from railcast.comparisons.models import Comparison, RoadDifferences
from railcast.runs.reading import Results
from railcast.runs.roads import roads_of, traffic_kpis, unpack_frame
from simcore.inputs.tables.rules import ALL
from simcore.kpis.differences import PairedDifferences
from simcore.kpis.traffic import traffic_frame
from simcore.results.road_changes import RoadChanges


def pair_roads(comparison: Comparison) -> RoadChanges | None:
    """Works out the differences in road traffic. None unless both sides have roads."""
    runs = (comparison.base, comparison.variant)
    base, variant = map(roads_of, runs)
    if not (base and variant):
        return None
    rows = [ALL, *base.streets.ids], [ALL, *variant.streets.ids]
    differences = PairedDifferences(*rows, traffic_frame)
    for before, after in zip(*(traffic_kpis(Results.of(run)) for run in runs), strict=True):
        differences.add(before, after)
    return RoadChanges(base, variant, differences.frame())


def road_differences_of(comparison: Comparison) -> pl.DataFrame | None:
    stored = RoadDifferences.objects.filter(comparison=comparison).first()
    return unpack_frame(stored.rows) if stored else None


def road_changes_of(comparison: Comparison) -> RoadChanges | None:
    if (differences := road_differences_of(comparison)) is None:
        return None
    base, variant = roads_of(comparison.base), roads_of(comparison.variant)
    return RoadChanges(base, variant, differences) if base and variant else None
