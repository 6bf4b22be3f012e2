"""Makes a track graph of loose pieces, and tells where each piece has gone."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from simcore.groups import connected_groups
from simcore.track.graph import Spot, Switch, Track
from simcore.track.joining import chains_of, sort_left_to_right
from simcore.track.polyline import Polyline

Move = tuple[int, int]  # from one link onto the next


@dataclass(frozen=True)
class Assembly:
    """The assembled track. `starts` gives the spot where each link of a piece begins."""

    track: Track
    starts: dict[int, Spot]


def assemble(
    pieces: Sequence[Polyline], moves: Iterable[Move], named: Iterable[Switch]
) -> Assembly:
    """Joins pieces, numbered like edges, into a track. An unbranched run becomes one edge.

    A switch that lies where one of `named` did keeps its id.
    """
    onward: dict[int, set[int]] = defaultdict(set)
    for link, following in moves:
        onward[link].add(following)
        onward[following ^ 1].add(link ^ 1)
    through = {
        link ^ 1: following
        for link, (following, *others) in onward.items()
        if not others and len(onward[following ^ 1]) == 1
    }
    edges: list[Polyline] = []
    starts: dict[int, Spot] = {}
    for chain in chains_of(len(pieces), through):
        lines = [pieces[link // 2].reversed if link % 2 else pieces[link // 2] for link in chain]
        for side, links in enumerate((chain, [link ^ 1 for link in reversed(chain)])):
            offset = 0.0
            for link in links:
                starts[link] = Spot(2 * len(edges) + side, offset)
                offset += pieces[link // 2].length
        edges.append(Polyline.join(lines) if len(lines) > 1 else lines[0])
    successors: list[list[int]] = [[] for _ in range(2 * len(edges))]
    for link, followers in onward.items():
        if not starts[link ^ 1].offset:
            successors[starts[link].link] = sorted(starts[each].link for each in followers)
    track = Track(edges, successors, [])
    track.switches.extend(_switches(track, named))
    sort_left_to_right(track)
    return Assembly(track, starts)


def moves_of(track: Track) -> list[Move]:
    return [(link, each) for link, onward in enumerate(track.successors) for each in onward]


def _switches(track: Track, named: Iterable[Switch]) -> list[Switch]:
    pairs = [(link ^ 1, following) for link, following in moves_of(track)]
    leaving = defaultdict(list)
    for link, node in enumerate(connected_groups(len(track.successors), pairs).tolist()):
        leaving[node].append(link)
    ids = {switch.point: switch.id for switch in named if switch.id}
    return [
        Switch(ids.pop(point := track.point(Spot(links[0], 0.0)), ""), point, tuple(links))
        for links in leaving.values()
        if len(links) > 2
    ]
