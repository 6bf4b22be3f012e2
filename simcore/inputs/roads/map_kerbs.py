"""What a map has beside its roads: bus stops and car parks."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from simcore.inputs.drawing import Point
from simcore.inputs.files.text import normalised
from simcore.inputs.osm.files import Extract, Tags
from simcore.inputs.roads import map_tags
from simcore.inputs.roads.content import CarPark, Section
from simcore.inputs.roads.map_links import Link

CAR_PARK = ("amenity", "parking")
FEWEST_SPACES = 20
SHARE_A_SPACE, LARGEST_SHARE = 0.0001, 0.05  # of the passing vehicles
STAY = 3600.0  # s

_STOP_REACH, _CAR_PARK_REACH = 20.0, 150.0  # m
_ON_THE_ROAD = 0.5  # m


def count_bus_stops(
    links: list[Link], extract: Extract, points: dict[int, Point], keeps_left: bool
) -> Counter[Link]:
    """The bus stops of each link. One on the centre line counts for both directions."""
    tree, counts = _tree(links), Counter[Link]()
    for node, tags in extract.node_tags.items():
        if tags.get("highway") != "bus_stop" or node not in points:
            continue
        stop = shapely.Point(points[node])
        near = np.sort(tree.query(stop, "dwithin", _STOP_REACH))
        gaps = [(tree.geometries[i].distance(stop), int(i)) for i in near]
        on = [i for gap, i in gaps if gap < _ON_THE_ROAD and links[i].start != node]
        beside = [i for _, i in sorted(gaps) if _is_left(stop, tree.geometries[i]) == keeps_left]
        counts.update(links[i] for i in on or beside[:1])
    return counts


def find_car_parks(
    sections: dict[Link, Section], extract: Extract, points: dict[int, Point]
) -> Iterator[CarPark]:
    """The map's car parks. Those that are nearest to the same section are merged."""
    streets = [link for link in sections if not map_tags.is_fast(link.tags)]
    tree, found = _tree(streets), defaultdict(list)
    places = [([node], tags) for node, tags in sorted(extract.node_tags.items())]
    places += [(way.nodes, way.tags) for _, way in sorted(extract.extra_ways.items())]
    for nodes, tags in places:
        if _spaces(tags) >= FEWEST_SPACES and (known := [points[n] for n in nodes if n in points]):
            middle = shapely.Point(np.mean(known, axis=0))
            if len(nearest := tree.query_nearest(middle, _CAR_PARK_REACH)):
                found[sections[streets[nearest.min()]]].append(tags)
    uses = Counter[str]()
    for section, parks in found.items():
        name = normalised(max(parks, key=_spaces).get("name", "")) or section.name or "Car park"
        uses[name] += 1
        name += f" ({uses[name]})" * (uses[name] > 1)
        spaces = sum(map(_spaces, parks))
        share = min(spaces * SHARE_A_SPACE, LARGEST_SHARE)
        yield CarPark(name, section.id, spaces, share, STAY, section.origin)


def _spaces(tags: Tags) -> int:
    is_public = tags.get(CAR_PARK[0]) == CAR_PARK[1] and map_tags.is_open(tags)
    return map_tags.number(tags.get("capacity")) if is_public else 0


def _tree(links: list[Link]) -> shapely.STRtree:
    owners = np.repeat(np.arange(len(links)), [len(link.points) for link in links])
    points = np.array([point for link in links for point in link.points]).reshape(-1, 2)
    return shapely.STRtree(np.asarray(shapely.linestrings(points, indices=owners) if links else []))


def _is_left(point: shapely.Point, line: shapely.LineString) -> bool:
    along = line.project(point)
    a, b = line.interpolate(max(along - 1, 0)), line.interpolate(along + 1)
    return (b.x - a.x) * (point.y - a.y) > (b.y - a.y) * (point.x - a.x)
