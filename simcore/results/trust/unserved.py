"""Doubts where many passengers never arrive, or do not fit into their tram."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from simcore.experiments.options import RunOptions
from simcore.experiments.replications import replicate
from simcore.findings import Finding
from simcore.kpis.passengers import Headcount
from simcore.results.headline import KpiLookup
from simcore.results.trust.evidence import NOTABLE
from simcore.scenario.scenario import Scenario

_MANY_STRANDED = 0.01  # of the journeys. Less than NOTABLE, as theirs would be the longest times


def doubts_of_passengers(
    scenario: Scenario, options: RunOptions, count: Headcount, kpis: KpiLookup
) -> Iterator[Finding]:
    if count.stranded > _MANY_STRANDED * count.started:
        yield Finding(
            "warning",
            "trust.stranded",
            f"{count.stranded / count.started:.1%} of the passengers are stranded"
            f"{_worst_origin(scenario, options)}. The means of wait, journey time and delay leave "
            "them out, and so look better than the service is. Check that trams run where and "
            "when the demand is, with room for it.",
        )
    if (denied := kpis.mean("denied") or 0.0) >= NOTABLE:
        yield Finding(
            "warning",
            "trust.left_behind",
            f"full trams refuse {denied:.1%} of boardings. The model's passengers queue for as "
            "long as it takes, where real ones would go another way. Check the demand and the "
            "vehicles' capacity, or run more trams.",
        )


def _worst_origin(scenario: Scenario, options: RunOptions) -> str:
    """A run keeps only their number, so its first replication is simulated again."""
    journeys = replicate(scenario, replace(options, trajectories=False), 1).journeys
    assert journeys is not None
    assert scenario.places
    origins = journeys["origin"][np.isnan(journeys["time"]) & (journeys["origin"] >= 0)]
    if not len(origins):
        return ""
    return f", most often on their way from {scenario.places.names[np.bincount(origins).argmax()]}"
