"""The stretches of track that two vehicles cannot use at once, from geometry alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.cache.stages import StageCache
from simcore.inputs.drawing import Point
from simcore.inputs.settings.keys import NetworkSettings
from simcore.routes.network import Network
from simcore.routes.paths import Path
from simcore.track.contacts import Contact, Side
from simcore.track.graph import Spot, Track

_SAMPLE_STEP = 0.5
_BATCH = 12  # samples

Ray = tuple[int, ...]  # the links that lead away from a spot


@dataclass(frozen=True)
class Stretch:
    """Part of a link. It may reach over either end, onto whatever a path takes there."""

    link: int
    start: float
    end: float


@dataclass(frozen=True)
class Conflict:
    """Two sides of track. Any number of vehicles may be on one while none is on the other."""

    point: Point
    sides: tuple[list[Stretch], list[Stretch]]
    is_two_way: bool = False


def find_conflicts(
    network: Network, paths: Sequence[Path], gap: float, cache: StageCache
) -> list[Conflict]:
    used = {link // 2 for path in paths for link in path.links}
    at_contacts = cache.in_memory(_at_contacts)(network, used)
    return [*at_contacts, *_two_way_track(network.track, paths, gap)]


def _at_contacts(network: Network, used: set[int]) -> list[Conflict]:
    return [
        fouling(network.track, contact, used, network.settings)
        for contact in network.contacts
        if contact.kind != "flyover" and all(side.edge in used for side in contact.sides)
    ]


def fouling(track: Track, contact: Contact, used: set[int], settings: NetworkSettings) -> Conflict:
    """The conflict at a contact. Each side reaches both ways until it is clear of the other."""
    most = settings.conflict_reach
    arms = [(side.spot, track.opposite(side.spot)) for side in contact.sides]
    rays = [
        {spot: list(_rays(track, spot, most + settings.conflict_clearance, used)) for spot in pair}
        for pair in arms
    ]
    # Where both sides lead onto the same track, vehicles follow each other on sight.
    onward = [{link for each in side.values() for ray in each for link in ray[1:]} for side in rays]
    shared = onward[0] & onward[1]
    samples = np.arange(0.0, most + settings.conflict_clearance + _SAMPLE_STEP, _SAMPLE_STEP)
    traces = [
        {spot: [_trace(track, spot, ray, shared, samples) for ray in side[spot]] for spot in side}
        for side in rays
    ]
    sides = []
    for side, own, other in zip(contact.sides, traces, traces[::-1], strict=True):
        obstacle = shapely.MultiLineString([xy for each in other.values() for _, xy in each])
        ahead, behind = (
            min(most, max(_reach(*trace, obstacle, settings.conflict_clearance) for trace in each))
            for each in own.values()
        )
        sides.append(_both_ways(track, side, behind, ahead))
    return Conflict(contact.point, (sides[0], sides[1]))


def _rays(
    track: Track, spot: Spot, length: float, used: set[int], entered: Ray = ()
) -> Iterator[Ray]:
    """A ray enters no link twice, or it would never get out of a tiny ring."""
    rest = length - (track.lengths[spot.link] - spot.offset)
    onward = [n for n in track.successors[spot.link] if n // 2 in used and n not in entered]
    if rest <= 0 or not onward:
        yield (spot.link,)
        return
    for link in onward:
        for ray in _rays(track, Spot(link, 0.0), rest, used, (*entered, link)):
            yield (spot.link, *ray)


def _trace(
    track: Track, spot: Spot, ray: Ray, shared: set[int], samples: Floats
) -> tuple[Floats, Floats]:
    """Distances along a ray and the points there, up to where it joins the other side."""
    distances, points = [], []
    start = -spot.offset
    for number, link in enumerate(ray):
        if number and link in shared:
            break
        line = track.line(link)
        distances.append(line.distance + start)
        points.append(line.xy)
        start += line.length
    along = np.append(samples[samples < start], [min(start, samples[-1])] * 2)
    distance = np.concatenate(distances)
    return along, np.column_stack([np.interp(along, distance, c) for c in np.concatenate(points).T])


def _reach(along: Floats, points: Floats, obstacle: shapely.Geometry, clearance: float) -> float:
    apart = np.zeros(0)
    while len(apart) < len(points) and not (apart >= clearance).any():  # most part early
        batch = points[len(apart) : len(apart) + _BATCH]
        apart = np.append(apart, shapely.distance(shapely.points(batch), obstacle))
    clear = int(np.argmax(apart >= clearance))
    if not clear:
        return float(along[-1])
    return float(np.interp(clearance, apart[clear - 1 : clear + 1], along[clear - 1 : clear + 1]))


def _both_ways(track: Track, side: Side, behind: float, ahead: float) -> list[Stretch]:
    """One side's stretches in both directions, covering all track where the two overlap."""
    start, end = min(side.centre - behind, side.start), max(side.centre + ahead, side.end)
    return _opposed(track, 2 * side.edge, start, end)


def _opposed(track: Track, link: int, start: float, end: float) -> list[Stretch]:
    length = track.lengths[link]
    return [Stretch(link, start, end), Stretch(link ^ 1, length - end, length - start)]


def _two_way_track(track: Track, paths: Sequence[Path], gap: float) -> Iterator[Conflict]:
    """A conflict for each stretch that is driven both ways, widened by the gap."""
    driven: dict[int, set[tuple[float, float]]] = defaultdict(set)
    for path in paths:
        for link, start in zip(path.links, path.link_starts.tolist(), strict=False):
            length = track.lengths[link]
            span = max(-gap - start, 0.0), min(path.end + gap - start, length)
            driven[link].add((length - span[1], length - span[0]) if link % 2 else span)
    for link in [link for link in driven if link % 2 == 0 and link ^ 1 in driven]:
        bounds = sorted({bound for span in driven[link] | driven[link ^ 1] for bound in span})
        for start, end in pairwise(bounds):
            middle = (start + end) / 2
            if end - start > 1e-6 and all(
                any(low < middle < high for low, high in driven[each]) for each in (link, link ^ 1)
            ):
                forward, backward = _opposed(track, link, start - gap, end + gap)
                point = track.point(Spot(link, middle))
                yield Conflict(point, ([forward], [backward]), is_two_way=True)
