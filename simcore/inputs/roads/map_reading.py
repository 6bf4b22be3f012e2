"""Reads the roads of an OpenStreetMap file."""

from dataclasses import replace

from simcore.findings import Findings
from simcore.inputs.osm.ways import distinct_runs, opened, projected
from simcore.inputs.roads import map_findings, map_tags
from simcore.inputs.roads.content import Roads
from simcore.inputs.roads.map_demand import assume_demand
from simcore.inputs.roads.map_junctions import find_junctions
from simcore.inputs.roads.map_kerbs import CAR_PARK, count_bus_stops, find_car_parks
from simcore.inputs.roads.map_lights import time_lights
from simcore.inputs.roads.map_links import join_ways
from simcore.inputs.roads.map_reach import connected, core_and_exits, ending_at, graph_of
from simcore.inputs.roads.map_sections import describe, node_name
from simcore.inputs.roads.map_signals import find_signals
from simcore.inputs.roads.map_turns import find_turns
from simcore.inputs.roads.map_zones import find_zones
from simcore.inputs.settings.keys import RoadSettings
from simcore.inputs.tables.equipment import Origin

_EXTRAS = (CAR_PARK, ("type", "restriction"))


def read_map_roads(
    content: bytes,
    settings: RoadSettings,
    findings: Findings,
    crs: str | None = None,
    keeps_left: bool = False,
    with_demand: bool = True,
    is_optional: bool = False,
) -> Roads | None:
    """The map's roads, or None and an error unless `is_optional`. `crs` defaults to UTM."""
    extract = opened(content, "highway", settings.highways, "roads", findings, _EXTRAS)
    if extract is None:
        return None
    # A map of tramways alone holds the streets that are drawn as one way with their track.
    if is_optional and all("railway" in way.tags for way in extract.ways.values()):
        return None
    extract.ways = {n: way for n, way in extract.ways.items() if map_tags.is_open(way.tags)}
    crs, points = projected(extract, crs)
    drawn = join_ways(list(distinct_runs(extract, points, findings)), points)
    links = connected(drawn) if drawn else []
    junctions = find_junctions(links, points)
    if all(map(junctions.hold, links)):
        map_findings.report_no_roads(extract, findings)
        return None
    map_findings.report_left_out(drawn, links, findings)

    signalled, crossings = find_signals(links, junctions, extract.node_tags)
    links = [piece for link in links for piece in link.cut_at(crossings)]
    taken, banned = find_turns(links, junctions, extract.relations.values())
    links = [link for link in links if not junctions.hold(link)]
    index = {link: i for i, link in enumerate(links)}
    turns = graph_of(sorted((index[a], index[b]) for a, b in taken), len(links))
    core, exits = core_and_exits(turns, [link.length for link in links])

    bus_stops = count_bus_stops(links, extract, points, keeps_left)
    origin = Origin(findings.file or "")
    sections = describe(links, junctions, extract.node_tags, bus_stops, keeps_left, origin)
    sections |= {links[i]: replace(sections[links[i]], is_exit=True) for i in exits}
    lit = {node_name(node) for node in signalled | crossings}
    roads = Roads(
        tuple(sections.values()),
        lights=tuple(time_lights(sections, lit, settings.cycle)) if settings.map_lights else (),
        car_parks=tuple(find_car_parks(sections, extract, points)),
        banned=frozenset((sections[a].id, sections[b].id) for a, b in banned),
        crs=crs,
    )
    if with_demand:
        # The demand stays the same whatever the lights' settings, so that runs can be compared.
        usual = time_lights(sections, lit, RoadSettings().cycle)
        zones, turns = find_zones(sections, core), ending_at(exits, turns)
        demand = assume_demand(roads.sections, turns, usual, zones, settings.trips_per_hour)
        roads = replace(roads, demand=demand)
    map_findings.report_assumptions(links, roads, settings, findings)
    return roads
