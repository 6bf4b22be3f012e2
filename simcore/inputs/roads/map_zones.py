"""Where the assumed trips start and end: at the map's edge, and in its neighbourhoods."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from simcore.arrays import Ints
from simcore.inputs.roads import map_tags
from simcore.inputs.roads.content import Section
from simcore.inputs.roads.map_links import Link

GATEWAY_SHARE = 0.4  # of the weight of all zones

_MOST_GATEWAYS, _MOST_PLACES = 40, 110
_SMALLEST_CELL = 200.0  # m
_EDGE = 0.15  # of the map's width; a road that ends further in is taken to end there
_NOT_RESIDENTIAL = 0.2  # what a metre of another street counts for
_AMPLE_LENGTH = 60.0  # m of a section, for a zone's vehicles to enter


class Zone(NamedTuple):
    section: int
    weight: float
    is_gateway: bool


def find_zones(sections: dict[Link, Section], core: set[int]) -> tuple[list[Zone], list[Zone]]:
    """The origins and the destinations."""
    places = _places(list(sections), core)
    entries, exits = _gateways(sections)
    inside = _scaled(places, 1 - GATEWAY_SHARE)
    return _scaled(entries, GATEWAY_SHARE) + inside, _scaled(exits, GATEWAY_SHARE) + inside


def _scaled(zones: list[Zone], total: float) -> list[Zone]:
    weight = sum(zone.weight for zone in zones)
    return [zone._replace(weight=zone.weight * total / weight) for zone in zones]


def _gateways(sections: dict[Link, Section]) -> tuple[list[Zone], list[Zone]]:
    arriving, leaving = defaultdict(list), defaultdict(list)
    for link, section in sections.items():
        arriving[section.to_node].append(link)
        leaving[section.from_node].append(link)
    # Only junctions count, as a single way may reach far beyond the area that was exported.
    corners = [links[0].points[0] for links in leaving.values() if len(links) > 2]
    hull = shapely.MultiPoint(corners).convex_hull
    inland = hull.buffer(-_EDGE * math.sqrt(hull.area))
    entries, exits = list[Zone](), list[Zone]()
    for index, (link, section) in enumerate(sections.items()):
        weight = map_tags.class_of(link.tags).weight
        if weight < map_tags.CLASSES["tertiary"].weight:
            continue
        for zones, others, point in (
            (entries, arriving[section.from_node], link.points[0]),
            (exits, leaving[section.to_node], link.points[-1]),
        ):
            if all(other.is_reverse_of(link) for other in others) and (
                map_tags.is_fast(link.tags) or not inland.contains(shapely.Point(point))
            ):
                zones.append(Zone(index, weight * section.lanes, True))
    return _heaviest(entries), _heaviest(exits)


def _heaviest(zones: list[Zone]) -> list[Zone]:
    return sorted(zones, key=lambda zone: -zone.weight)[:_MOST_GATEWAYS]


def _places(links: list[Link], core: set[int]) -> list[Zone]:
    """Splits the streets into zones by halving the heaviest, so that a dense town gets many."""
    streets = np.array([i for i in sorted(core) if not map_tags.is_fast(links[i].tags)])
    if not len(streets):
        return []
    middles = np.array([np.add(links[i].points[0], links[i].points[-1]) / 2 for i in streets])
    lengths = np.array([links[i].length for i in streets])
    is_home = [map_tags.kind(links[i].tags) in ("residential", "living_street") for i in streets]
    weights = lengths * np.where(is_home, 1, _NOT_RESIDENTIAL)
    cells, small = [np.arange(len(streets))], list[Ints]()
    while cells and len(cells) + len(small) < _MOST_PLACES:
        cells.sort(key=lambda own: weights[own].sum())
        own = cells.pop()
        extent = np.ptp(middles[own], axis=0)
        if extent.max() < _SMALLEST_CELL:
            small.append(own)
            continue
        places = middles[own, extent.argmax()]
        is_low = places < np.average(places, weights=weights[own])
        cells += [own[is_low], own[~is_low]]
    zones = []
    for own in cells + small:
        middle = np.average(middles[own], axis=0, weights=weights[own])
        away = np.hypot(*(middles[own] - middle).T)
        best = own[np.lexsort((away, lengths[own] < _AMPLE_LENGTH))[0]]
        zones.append(Zone(int(streets[best]), float(weights[own].sum()), False))
    return zones
