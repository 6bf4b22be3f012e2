"""Runs Heidelberg's trams in its roads, with the demand that is assumed for a map. Prints Markdown.

make benchmark-roads
"""

import numpy as np

import simcore
from benchmarks.measuring import SHARED, conclude
from simcore.arrays import Floats
from simcore.experiments.experiment import Experiment
from simcore.experiments.options import RunOptions
from simcore.findings import Findings
from simcore.kpis.calculator import KPIS
from simcore.kpis.estimates import Estimates
from simcore.kpis.traffic import ROAD_KPIS
from simcore.scenario.scenario import draft_from_files

REPLICATIONS = 20
FILES = ("osm/heidelberg-with-roads.osm.pbf", "gtfs/heidelberg-tram-2022.zip")
MORNING = {
    "timetable.date": "2022-06-15",
    "timetable.from": "07:00",
    "timetable.to": "09:00",
    "operation.assume": "plain",  # so that only the cars are random
}
ROADS = {"road.from_map": True, "road.to": "09:00"}
CASES = {
    "No roads": {},
    "No cars, no lights": ROADS | {"road.demand": 0, "road.map_lights": False},
    "Lights, no cars": ROADS | {"road.demand": 0},
    "The assumed demand": ROADS,
    "Twice that": ROADS | {"road.demand": 2},
    "The assumed demand, with tram priority": ROADS | {"road.tram_priority": True},
}


def cross_traffic(scenario: simcore.Scenario) -> list[int]:
    """The sections whose lights are never green for a tram, at junctions that trams pass."""
    if not (network := scenario.road_network):
        return []
    for_trams = {crossing.phase for each in network.crossings.values() for crossing in each}
    passed = {phase.node for phase in for_trams}
    return [
        network.turns.numbers[approach.section.id]
        for junction in network.junctions
        for approach in junction.approaches
        if junction.node in passed and approach.phase not in for_trams
    ]


def delays(scenario: simcore.Scenario) -> Floats:
    """For each replication: of a tram at a stop, a car on its journey, and one that crosses."""
    experiment, rows = Experiment(scenario, RunOptions(REPLICATIONS)), []
    crossing = np.array(cross_traffic(scenario), dtype=np.int64) + 1
    for _ in experiment.run():
        row = [experiment.latest_kpis[0, KPIS.index("delay_mean")], np.nan, np.nan]
        if experiment.traffic:
            flow, delay = (
                experiment.latest_traffic[:, ROAD_KPIS.index(k)] for k in ("flow", "delay")
            )
            if flow[0]:
                row[1:] = delay[0], np.nansum((flow * delay)[crossing]) / flow[crossing].sum()
        rows.append(row)
    return np.array(rows)


def estimated(rows: Floats) -> Estimates:
    estimates = Estimates()
    for row in rows:
        estimates.add(row)
    return estimates


def show(title: str, rows: Floats) -> None:
    each = estimated(rows)
    cells = (
        f"{m:.1f} ±{h:.1f}" if m == m else ""
        for m, h in zip(each.mean, each.half_width, strict=True)
    )
    print(f"| {title} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    files = {name.split("/")[1]: (SHARED / "data" / name).read_bytes() for name in FILES}
    print("| Mean delay, s | A tram at a stop | A car's journey | A car that crosses the trams |")
    print("|---|--:|--:|--:|")
    results = []
    for title, settings in CASES.items():
        draft = draft_from_files("Heidelberg", files, MORNING | settings, Findings())
        results.append(delays(draft.finish()))
        show(title, results[-1])
    plain, empty, _, usual, busy, favoured = results
    show("Twice the demand, paired change", busy - usual)
    show("Tram priority, paired change", favoured - usual)
    more, priority = estimated(busy - usual), estimated(favoured - usual)
    conclude(
        {
            "empty roads change nothing": np.array_equal(plain[:, 0], empty[:, 0]),
            "more cars delay the trams": more.mean[0] > more.half_width[0],
            "priority helps the trams": priority.mean[0] < -priority.half_width[0],
            "priority costs the cross traffic": priority.mean[2] > priority.half_width[2],
        }
    )


if __name__ == "__main__":
    main()
