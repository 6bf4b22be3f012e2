"""What lies before a route's first stop: the way from a source, and room for the body."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from simcore.routes.stops import Stop
from simcore.track.graph import Spot, Track
from simcore.track.joining import straightest


def source_approaches(
    track: Track, sources: Sequence[Spot], stops: Iterable[Stop]
) -> dict[Spot, tuple[Spot, tuple[int, ...]]]:
    """For each berth that a source leads to with no stop between: that source, and the links."""
    berths_on = defaultdict(list)
    for berth in (each.spot for stop in stops for each in stop.berths):
        berths_on[berth.link].append(berth)
    approaches: dict[Spot, tuple[Spot, tuple[int, ...]]] = {}
    distances: dict[Spot, float] = {}
    entered: set[int] = set()
    frontier: list[tuple[float, int, tuple[int, ...]]] = [
        (-source.offset, number, (source.link,)) for number, source in enumerate(sources)
    ]
    heapq.heapify(frontier)
    while frontier:
        start, number, links = heapq.heappop(frontier)
        if ahead := [berth for berth in berths_on[links[-1]] if start + berth.offset >= -1e-6]:
            first = min(ahead, key=lambda berth: berth.offset)
            if start + first.offset < distances.get(first, float("inf")):
                distances[first] = start + first.offset
                approaches[first] = (sources[number], links)
            continue
        for link in track.open_successors[links[-1]]:
            if link not in entered:
                entered.add(link)
                heapq.heappush(frontier, (start + track.lengths[links[-1]], number, (*links, link)))
    return approaches


def links_behind(track: Track, front: Spot, length: float, driven: Collection[int]) -> list[int]:
    """The links before `front.link` that a body of this length covers, in driving order.

    At a switch it takes the branch that routes drive this way, and shuns those of oncoming ones.
    """
    links: list[int] = []
    link, covered = front.link, front.offset
    while covered < length and (options := track.predecessors(link)):
        ranks = {o: (o not in driven, o ^ 1 in driven, not track.is_open[o]) for o in options}
        best = [option ^ 1 for option in options if ranks[option] == min(ranks.values())]
        link = straightest(track, link ^ 1, best) ^ 1
        links.insert(0, link)
        covered += track.lengths[link]
    return links
