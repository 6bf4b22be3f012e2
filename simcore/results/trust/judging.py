"""Judges a run. The command line and the service both come here."""

from collections.abc import Sequence
from dataclasses import replace

from simcore.experiments.options import RunOptions
from simcore.findings import Finding
from simcore.kpis.passengers import Headcount
from simcore.results.headline import KpiLookup
from simcore.results.roads import RoadResults
from simcore.results.trust.evidence import doubts_of_inputs, doubts_of_roads
from simcore.results.trust.examining import examine_day
from simcore.results.trust.unserved import doubts_of_passengers
from simcore.results.trust.verdict import Trust
from simcore.scenario.scenario import Scenario

_SPOILS_THE_MEAN = 300.0  # s that one day adds to a line's mean delay over all days


def judge_run(
    scenario: Scenario,
    options: RunOptions,
    strains: Sequence[float],
    roads: RoadResults | None,
    passengers: tuple[Headcount, KpiLookup] | None = None,
) -> Trust:
    """`strains` are those of its replications, in order."""
    return Trust.of(
        [
            *doubts_of_inputs(scenario),
            *_absurdities(scenario, options, strains),
            *(doubts_of_roads(roads) if roads else ()),
            *(doubts_of_passengers(scenario, options, *passengers) if passengers else ()),
        ]
    )


def _absurdities(
    scenario: Scenario, options: RunOptions, strains: Sequence[float]
) -> list[Finding]:
    """Examines at most two days: the upper quartile by strain, and then the worst."""
    if not any(strains):
        return []
    ranked = sorted(range(len(strains)), key=lambda day: -strains[day])
    usual, worst = ranked[len(ranked) // 4], ranked[0]
    if strains[usual] and (reasons := examine_day(scenario, options, usual + 1)):
        return reasons
    if worst == usual:
        return []
    reasons = examine_day(scenario, options, worst + 1)
    is_rare = strains[worst] / len(strains) < _SPOILS_THE_MEAN
    return [
        replace(
            reason,
            severity="warning" if is_rare else "error",
            message=f"on some days, as in replication {worst + 1}, {reason.message}",
        )
        for reason in reasons
    ]
