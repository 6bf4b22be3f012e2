"""Says what was left out of a map's roads, and what was assumed about them."""

from collections.abc import Iterable

from simcore.findings import Findings, counted, quoted
from simcore.inputs.osm.files import Extract
from simcore.inputs.roads import map_demand, map_kerbs, map_lights, map_tags
from simcore.inputs.roads.content import Roads
from simcore.inputs.roads.map_links import Link
from simcore.inputs.settings.keys import RoadSettings

_MUCH_LEFT_OUT = 0.2


def report_no_roads(extract: Extract, findings: Findings) -> None:
    message = "the map holds no roads that cars can drive. Export an area with its highway ways."
    if extract.ways and not any(
        n in extract.degrees for w in extract.ways.values() for n in w.nodes
    ):
        message = "the map's roads come without the positions of their nodes. Export those too."
    elif extract.other_kinds:
        others = ", ".join(map(quoted, sorted(extract.other_kinds)[:12]))
        message += f" To use another kind, name it in road.highways. It has {others}."
    findings.error("map.no_roads", message)


def report_left_out(links: list[Link], kept: list[Link], findings: Findings) -> None:
    known = set(kept)
    if lost := [link for link in links if link not in known]:
        longest = max(lost, key=lambda link: link.length)
        say = findings.warning if _km(lost) > _MUCH_LEFT_OUT * _km(links) else findings.info
        say(
            "map.roads_left_out",
            f"{_km(lost):,.1f} of {_km(links):,.1f} km of road (each direction counts), such as "
            f"way {longest.courses[0].id}, have no way to or from the main network, and are left "
            "out. To keep them, export a wider area or add kinds to road.highways.",
            at=longest.points[0],
        )


def report_assumptions(
    links: list[Link], roads: Roads, settings: RoadSettings, findings: Findings
) -> None:
    stretches = [stretch for link in links for stretch in link.stretches]
    no_speed, no_lanes = (
        sum(metres for course, metres in stretches if not tagged(course.tags, course.way)) / 1000
        for tagged in (map_tags.tagged_kmh, map_tags.tagged_lanes)
    )
    speeds = ", ".join(f"{kind} {each.kmh:g}" for kind, each in map_tags.CLASSES.items())
    findings.info(
        "map.roads",
        f"the roads make {counted(len(links), 'section')} of {_km(links):,.1f} km. "
        f"{no_speed:,.1f} km have no speed tag, and get km/h by their class: {speeds}, and at most "
        f"{map_tags.SLIP_ROAD_KMH:g} on slip roads. {no_lanes:,.1f} km have no lanes tag, and get "
        "one lane each way, or two on a carriageway of a motorway or trunk road.",
    )
    if roads.lights:
        ends = {section.id: section.to_node for section in roads.sections}
        places = len({ends[light.section] for light in roads.lights})
        findings.info(
            "map.road_lights",
            f"the timings of the lights at {counted(places, 'place')} are assumed: a cycle of "
            f"{settings.cycle} s (road.cycle), green shared by lanes and class, "
            f"{map_lights.BETWEEN_PHASES} s between phases, up to {map_lights.CROSSING_RED} s of "
            f"red at a crossing, and a wave towards the middle at {map_lights.WAVE_KMH} km/h. "
            "Give the real ones in road_lights.csv.",
        )
    if roads.car_parks:
        findings.info(
            "map.car_parks",
            f"at {counted(len(roads.car_parks), 'car park')}, {100 * map_kerbs.SHARE_A_SPACE:.0%} "
            f"of passing vehicles for each 100 spaces (at most {map_kerbs.LARGEST_SHARE:.0%}) are "
            f"assumed to turn in, and to stay {map_kerbs.STAY / 60:g} min on average.",
        )
    if roads.demand:
        _report_demand(roads, settings, findings)


def _report_demand(roads: Roads, settings: RoadSettings, findings: Findings) -> None:
    basis = "as road.trips_per_hour says"
    if settings.trips_per_hour is None:
        basis = (
            f"which is {map_demand.TRIPS_A_LANE_KM:g} for each of "
            f"{map_demand.lane_km(roads.sections):,.1f} lane-km, less those that would load a "
            f"section to over {map_demand.HIGHEST_LOAD:.0%}"
        )
    origins = len({row.from_section for row in roads.demand})
    findings.info(
        "map.road_demand",
        f"the road demand is assumed, not measured: "
        f"{3600 * sum(row.rate for row in roads.demand):,.0f} trips an hour at a weekday's peaks "
        f"(07:00 to 08:00 and 16:00 to 18:00), {basis}. They run between "
        f"{counted(origins, 'zone')}: main roads at the map's edge, by class and lanes, and "
        "neighbourhoods, by their length of residential streets. Trips fall off with distance, "
        f"to 37% at {map_demand.DECAY / 1000:g} km. Set road.trips_per_hour, or give the real "
        "demand in road_demand.csv.",
    )


def _km(links: Iterable[Link]) -> float:
    return sum(link.length for link in links) / 1000
