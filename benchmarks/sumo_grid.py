"""Gives SUMO the roads and the demand of a grid example, and runs it in its mesoscopic mode.

SUMO needs a route for each vehicle. They are drawn here from the same turning chances. Fixed
routes lock the full grid within minutes, so its vehicles are made short enough to keep moving.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from benchmarks.measuring import TOOLS, measure
from simcore.road_network.generation import RoadNetwork
from simcore.road_network.turns import OUT


class SumoRun(NamedTuple):
    whole: float  # s
    simulate: float  # s, once all is loaded
    moves: int  # of a vehicle out of a section, on the journeys that have ended


def run_sumo(network: RoadNetwork, folder: Path) -> SumoRun:
    _write_network(network, folder)
    _write(folder / "routes.xml", "routes", _vehicles(network))
    command: list[str | Path] = [TOOLS / "sumo", "--mesosim", "-n", "net.xml", "-r", "routes.xml"]
    command += ["--end", str(network.hours[1] - network.hours[0]), "--route-steps", "0", "-W"]
    command += ["--no-step-log", "--xml-validation", "never", "--statistic-output", "run.xml"]
    command += ["--meso-multi-queue", "false", "--meso-recheck", "1", "--meso-jam-threshold", "1"]
    whole = measure([*command, "--duration-log.statistics"], folder=folder).seconds
    run = {each.tag: each.attrib for each in ElementTree.parse(folder / "run.xml").iter()}
    trips = run["vehicleTripStatistics"]
    moves = int(trips["count"]) * float(trips["routeLength"]) / network.roads.sections[0].length
    return SumoRun(whole, float(run["performance"]["clockDuration"]), round(moves))


def _write_network(network: RoadNetwork, folder: Path) -> None:
    sections, lit = network.roads.sections, {junction.node for junction in network.junctions}
    kinds = {False: "right_before_left", True: "traffic_light"}
    points = {section.to_node: section.points[-1] for section in sections}
    nodes = (
        f'<node id="{node}" x="{x}" y="{y}" type="{kinds[node in lit]}"/>'
        for node, (x, y) in points.items()
    )
    edges = (
        f'<edge id="{number}" from="{each.from_node}" to="{each.to_node}" '
        f'numLanes="{each.lanes}" speed="{each.speed}" length="{each.length}"/>'
        for number, each in enumerate(sections)
    )
    _write(folder / "nodes.xml", "nodes", nodes)
    _write(folder / "links.xml", "edges", edges)
    options = ["-n", "nodes.xml", "-e", "links.xml", "-o", "net.xml", "--no-internal-links", "-W"]
    measure([TOOLS / "netconvert", *options, "--xml-validation", "never"], folder=folder)


def _vehicles(network: RoadNetwork) -> Iterator[str]:
    roads, turns, random = network.roads, network.turns, np.random.default_rng(1)
    seconds = network.hours[1] - network.hours[0]
    for kind in roads.vehicles:
        sizes = f'length="{kind.size / 2}" minGap="0.25"'
        yield f'<vType id="{kind.name}" {sizes} maxSpeed="{kind.max_speed}"/>'
    usual = roads.vehicles[0].name
    starts = [(0.0, n, usual) for n, each in enumerate(roads.sections) for _ in range(each.initial)]
    for each in roads.demand:
        times = random.uniform(0, seconds, random.poisson(each.rate * seconds)).tolist()
        starts += [(time, turns.numbers[each.from_section], each.vehicle) for time in times]
    onward = [
        [int(turns.target[turn]) for turn in turns.of_section(n) if network.chances[0, turn]]
        for n in range(len(roads.sections))
    ]
    draws = (draw for _ in iter(int, 1) for draw in random.random(1 << 16).tolist())
    for number, (time, section, name) in enumerate(sorted(starts)):
        route = []
        while section != OUT:
            route.append(str(section))
            section = onward[section][int(next(draws) * len(onward[section]))]
        yield (
            f'<vehicle id="{number}" type="{name}" depart="{time:.2f}">'
            f'<route edges="{" ".join(route)}"/></vehicle>'
        )


def _write(file: Path, root: str, elements: Iterable[str]) -> None:
    with file.open("w") as out:
        out.write(f"<{root}>\n")
        out.writelines(f"{element}\n" for element in elements)
        out.write(f"</{root}>\n")
