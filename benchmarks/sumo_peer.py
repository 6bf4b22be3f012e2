"""Makes the SUMO peer's inputs equal to a case's, runs it, and reads its visits."""

import copy
import math
import re
import xml.etree.ElementTree as ET
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np
from shapely import LineString, Point

from benchmarks.measuring import TOOLS, measure
from simcore.arrays import Bools, Floats
from simcore.inputs.timetable.trips import Trip

_SIGHT = 100  # m, which is more than the braking distance at the highest limit


@dataclass(frozen=True)
class Outcome:
    """By visit, in the timetable's order. Times are NaN for a visit that SUMO has not made."""

    arrivals: Floats
    departures: Floats
    short_of_front: Floats  # m from where the tram halted to the stop's end
    gives_way: Bools  # whether SUMO has it on the minor track of a junction on the way here
    surplus: int  # halts that are no visit of the timetable
    teleports: list[tuple[str, float]]  # trip and time


@dataclass(frozen=True)
class Peer:
    """The roots of the three input files, and how to run them."""

    net: ET.Element
    stops: ET.Element
    trips: ET.Element
    jumps: bool = True  # across junctions: the baseline mode
    step: float = 1.0
    is_ballistic: bool = False  # constant acceleration within a step, instead of constant speed

    @staticmethod
    def read(folder: Path) -> "Peer":
        return Peer(*(ET.parse(folder / f"{n}.xml").getroot() for n in ("net", "stops", "trips")))

    @cached_property
    def lanes(self) -> dict[str, ET.Element]:
        return {lane.attrib["id"]: lane for lane in self.net.iter("lane")}

    @cached_property
    def stop_ends(self) -> dict[str, tuple[str, float]]:
        """The lane and position of each. SUMO moves one that overhangs its lane back onto it."""
        ends = {}
        for stop in self.stops:
            lane = stop.attrib["lane"]
            length = float(self.lanes[lane].attrib["length"])
            ends[stop.attrib["id"]] = lane, min(float(stop.attrib["endPos"]), length)
        return ends

    def made_equal(self) -> "Peer":
        """Undoes netconvert's cutting of lanes at junctions, and SUMO's defaults that differ."""
        net, stops, trips = copy.deepcopy((self.net, self.stops, self.trips))
        nodes = {n.get("id"): f"{n.get('x')},{n.get('y')}" for n in net.iter("junction")}
        cut_off = {}
        for edge in net.iter("edge"):
            if edge.get("function") != "internal":
                ends = f"{nodes[edge.get('from')]} {nodes[edge.get('to')]}"
                whole, lane = _line(edge.get("shape", ends)), edge[0].attrib
                if self.jumps:
                    lane["length"] = f"{whole.length:.2f}"
                else:
                    cut_off[lane["id"]] = whole.project(Point(_line(lane["shape"]).coords[0]))
        for stop in stops:  # their positions count from the junction's centre
            for key, least in ("startPos", 0.0), ("endPos", 1.0):
                position = float(stop.attrib[key]) - cut_off.get(stop.attrib["lane"], 0.0)
                stop.set(key, f"{max(position, least):.2f}")
        for connection in net.iter("connection"):  # or a tram slows for an empty junction
            connection.set("visibility", str(_SIGHT))
        for vehicle in trips.iter("vehicle"):  # it starts to halt one step after it enters
            vehicle.set("depart", f"{float(vehicle.attrib['depart']) - self.step:.1f}")
        return replace(self, net=net, stops=stops, trips=trips, is_ballistic=True)

    def with_trips(self, shifts: Mapping[str, float]) -> "Peer":
        """Only these trips, each later by so many seconds."""
        trips = ET.Element("routes")
        trips.extend(each for each in self.trips if each.tag != "vehicle")
        vehicles = {each.attrib["id"]: each for each in self.trips.iter("vehicle")}
        for name in sorted(shifts, key=lambda n: float(vehicles[n].attrib["depart"]) + shifts[n]):
            vehicle = copy.deepcopy(vehicles[name])
            for element, key in [(vehicle, "depart"), *((stop, "until") for stop in vehicle)]:
                element.set(key, f"{float(element.attrib[key]) + shifts[name]:.1f}")
            trips.append(vehicle)
        return replace(self, trips=trips)

    def run(self, folder: Path, trips: Sequence[Trip]) -> Outcome:
        """Reuses the output in `folder`, if a run has finished there."""
        if not (folder / "done").exists():
            folder.mkdir(parents=True, exist_ok=True)
            for name, root in {"net": self.net, "stops": self.stops, "trips": self.trips}.items():
                ET.ElementTree(root).write(folder / f"{name}.xml")
            options = {
                "--stop-output": "visits.xml",
                "--error-log": "warnings.txt",
                "--no-internal-links": self.jumps,
                "--step-length": self.step,
                "--step-method.ballistic": self.is_ballistic,
            }
            files = ["-n", "net.xml", "-a", "stops.xml", "-r", "trips.xml", "--no-step-log"]
            command = [TOOLS / "sumo", *files, *(f"{k}={v}".lower() for k, v in options.items())]
            measure(command, 2, folder)
            (folder / "done").touch()
        return self._outcome(folder, trips)

    def _outcome(self, folder: Path, trips: Sequence[Trip]) -> Outcome:
        halts = defaultdict(list)
        for halt in ET.parse(folder / "visits.xml").getroot():
            stop = halt.attrib["busStop"]
            started, ended, at = (float(halt.attrib[key]) for key in ("started", "ended", "pos"))
            halts[halt.attrib["id"], stop].append((started, ended, self.stop_ends[stop][1] - at))
        missed = math.nan, math.nan, math.nan
        calls = (halts[trip.name, stop] for trip in trips for stop in trip.stops)
        arrivals, departures, short = np.array([c.pop(0) if c else missed for c in calls]).T
        warnings = (folder / "warnings.txt").read_text()
        found = re.findall(r"Teleporting vehicle '(.+?)'.*time=(\d+)", warnings)
        teleports = [(trip, float(time)) for trip, time in found]
        surplus = sum(map(len, halts.values()))
        return Outcome(arrivals, departures, short, self._gives_way(trips), surplus, teleports)

    def _gives_way(self, trips: Sequence[Trip]) -> Bools:
        routes = {r.attrib["id"]: r.attrib["edges"].split() for r in self.trips.iter("route")}
        links = self.net.iterfind("connection[@state='m']")
        minor = {(link.attrib["from"], link.attrib["to"]) for link in links}
        flags = []
        for trip in trips:
            edges, at = routes[trip.route], 0
            for stop in trip.stops:
                before, at = at, edges.index(self.stop_ends[stop][0].removesuffix("_0"), at)
                flags.append(not minor.isdisjoint(pairwise(edges[before : at + 1])))
        return np.array(flags)


def _line(shape: str) -> LineString:
    return LineString([[float(value) for value in point.split(",")] for point in shape.split()])
