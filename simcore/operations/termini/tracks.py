"""The stands of a terminus that can be used side by side, and so how many vehicles it holds."""

from collections.abc import Sequence
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from simcore.operations.duties import Stint
from simcore.operations.termini.stands import Stand
from simcore.operations.termini.trails import Ground

_TRIED = 30  # stands, those with the longest rows


class Berthing(NamedTuple):
    """A stand, with two stints that a vehicle may wait there between."""

    ended: Stint
    following: Stint
    stand: Stand


def side_by_side(candidates: Sequence[Berthing]) -> dict[Berthing, int]:
    """A choice of stands with the room of each, where nobody is in the way to or from another."""
    distinct: dict[Ground, Berthing] = {}
    for each in candidates:
        distinct.setdefault(each.stand.row[0].ground, each)
    tried = sorted(distinct.values(), key=lambda each: -len(each.stand.row))[:_TRIED]

    @cache
    def passes(stand: Stand, ground: Ground) -> bool:
        return any(way.meets(ground) is not None for way in (stand.way_in, stand.way_out))

    def rooms(chosen: Sequence[Berthing]) -> dict[Berthing, int]:
        found = {}
        for own in chosen:
            others = [each.stand for each in chosen if each is not own]
            is_free = (not any(passes(o, slot.ground) for o in others) for slot in own.stand.row)
            found[own] = len([*takewhile(bool, is_free)])
        return found

    def starting_with(first: Berthing) -> dict[Berthing, int]:
        best = rooms([first])
        for other in (each for each in tried if each is not first):
            more = rooms([*best, other])
            if all(more.values()) and sum(more.values()) >= sum(best.values()):
                best = more
        return best

    return max(map(starting_with, tried), key=lambda each: (len(each), sum(each.values())))
