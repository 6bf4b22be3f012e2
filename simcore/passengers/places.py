"""The stops as passengers know them, each with its platforms, and the walks between them."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Bools, Floats, Ints
from simcore.groups import connected_groups
from simcore.inputs.drawing import Point
from simcore.inputs.stops.names import without_side
from simcore.names import natural_order, searchable, spelled_out
from simcore.routes.stops import ANY_NAME, SAME_NAME

_IN_SIGHT = 40.0  # m
WALKING_PACE = 1.0  # s for a metre as the crow flies: 4.7 km/h, and 30% of detour


@dataclass(frozen=True)
class KnownStop:
    """One of the timetable's stop ids. It may have lost its trams to an edit."""

    name: str
    point: Point
    aliases: tuple[str, ...] = ()  # its id in the drawing, its code and its station

    @property
    def title(self) -> str:
        """What all its platforms are called."""
        return without_side(self.name)


@dataclass(frozen=True)
class Places:
    """Stop ids that lie side by side are one platform, from which people watch both."""

    platform_of: dict[str, int]  # for the ids that trams call at
    of_platform: Ints
    platform_points: Floats
    names: list[str]  # by place, and no two alike
    points: Floats
    ids: list[list[str]]
    stops: dict[str, KnownStop]

    @staticmethod
    def of(served: Collection[str], stops: Mapping[str, KnownStop]) -> "Places":
        groups = sorted(_grouped(stops), key=lambda ids: (natural_order(stops[ids[0]].title), ids))
        numbers = {stop: number for number, ids in enumerate(groups) for stop in ids}
        namesakes = Counter(stops[ids[0]].title for ids in groups)
        own = [[stop for stop in ids if stop in served] for ids in groups]
        platforms = [p for ids in own for p in _joined(ids, _near(ids, stops, _IN_SIGHT))]
        return Places(
            {stop: number for number, ids in enumerate(platforms) for stop in ids},
            np.array([numbers[ids[0]] for ids in platforms], dtype=np.int64),
            _middles(platforms, stops),
            [
                n if namesakes[n := stops[ids[0]].title] == 1 else f"{n} ({ids[0]})"
                for ids in groups
            ],
            _middles(groups, stops),
            groups,
            dict(stops),
        )

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def is_served(self) -> Bools:
        return np.isin(np.arange(len(self)), self.of_platform)

    def ids_of(self, text: str) -> list[str]:
        """The stop ids that a table may mean: by an id, or else by a name in any spelling."""
        if text in self.stops:
            return [text]
        spellings = (text, searchable(text), spelled_out(text))
        return next(filter(None, map(self._by_text.get, spellings)), [])

    def meant_by(self, text: str) -> list[int]:
        """Its places, with that of most platforms first."""
        found = Counter(self._of_id[stop] for stop in self.ids_of(text))
        return [place for place, _ in found.most_common()]

    def walks(self) -> NDArray[np.float32]:
        """Seconds from node to node. A place and its own platforms are no way apart."""
        points = np.concatenate([self.platform_points, self.points]).view(np.complex128).ravel()
        seconds = (np.abs(points[:, None] - points) * WALKING_PACE).astype(np.float32)
        platforms, own = np.arange(len(self.of_platform)), len(self.of_platform) + self.of_platform
        seconds[platforms, own] = seconds[own, platforms] = 0.0
        return seconds

    @cached_property
    def _of_id(self) -> dict[str, int]:
        return {stop: number for number, ids in enumerate(self.ids) for stop in ids}

    @cached_property
    def _by_text(self) -> dict[str, list[str]]:
        by_alias, by_name = defaultdict(list), defaultdict(list)
        for stop, known in self.stops.items():
            for alias in known.aliases:
                by_alias[alias].append(stop)
            for name in {
                f(n) for f in (str, searchable, spelled_out) for n in (known.name, known.title)
            }:
                by_name[name].append(stop)
        return by_name | by_alias | dict(zip(self.names, self.ids, strict=True))


def _grouped(stops: Mapping[str, KnownStop]) -> list[list[str]]:
    """Ids are one stop if they share a name nearby, or have no namesake and lie close."""
    ids, by_name = sorted(stops, key=natural_order), defaultdict(list)
    for stop in ids:
        by_name[stops[stop].title].append(stop)
    pairs = [pair for namesakes in by_name.values() for pair in _near(namesakes, stops, SAME_NAME)]
    alone = sorted(set(ids).difference(*pairs))
    return _joined(ids, pairs + _near(alone, stops, ANY_NAME))


def _near(
    ids: Sequence[str], stops: Mapping[str, KnownStop], reach: float
) -> list[tuple[str, str]]:
    pairs = combinations(ids, 2)
    return [(a, b) for a, b in pairs if math.dist(stops[a].point, stops[b].point) <= reach]


def _joined(ids: Sequence[str], pairs: Sequence[tuple[str, str]]) -> list[list[str]]:
    numbers, groups = {stop: number for number, stop in enumerate(ids)}, defaultdict(list)
    found = connected_groups(len(ids), [(numbers[a], numbers[b]) for a, b in pairs])
    for stop, group in zip(ids, found.tolist(), strict=True):
        groups[group].append(stop)
    return list(groups.values())


def _middles(groups: Sequence[Sequence[str]], stops: Mapping[str, KnownStop]) -> Floats:
    return np.array([np.mean([stops[stop].point for stop in ids], axis=0) for ids in groups])
