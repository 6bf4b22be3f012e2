"""The passengers of a comparison."""

from railcast.comparisons.models import Comparison
from railcast.runs.passengers import travels_of
from railcast.runs.reading import Results
from simcore.kpis.passenger_hours import PassengerHours
from simcore.results.passenger_changes import PassengerChanges


def pair_passengers(comparison: Comparison) -> PassengerChanges | None:
    """Works out who gains and who loses. None if neither side has demand."""
    runs, hours = (comparison.base, comparison.variant), PassengerHours()
    base, variant = (run.passengers.get("demand", "") for run in runs)
    if base and variant:
        count = min(Results.of(run).replications for run in runs)
        for before, after in zip(*(travels_of(run.id, count) for run in runs), strict=True):
            hours.add(before, after)
    return PassengerChanges.of((base, variant), hours, is_exact=comparison.is_exact)
