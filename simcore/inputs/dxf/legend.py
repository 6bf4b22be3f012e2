"""What a drawing's layers, colours and blocks mean: by the settings, or else by convention."""

import math
import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from ezdxf.colors import aci2rgb, int2rgb

from simcore.inputs.dxf.contents import Drawn
from simcore.inputs.settings.keys import NetworkSettings

TRACK_COLOURS = {30: 50.0, 5: 35.0, 3: 15.0}  # km/h for orange, blue and green (thesis §C.1)
MARKS = ("stop", "switch", "source")  # each is also the name of our own block for it
EQUIPMENT = ("signal", "light", "depot")  # known by our own blocks only
LAYER_KEYS = {kind: f"{kind}_layers" for kind in MARKS}  # of the settings
BLOCK_KEYS = {kind: f"{kind}_blocks" for kind in MARKS}

ROAD_LAYER = "RAILCAST_ROADS"  # of a drawing that Railcast wrote; never track
_OWN_LAYER = re.compile(r"railcast_(\d{1,3}(?:\.\d+)?)_kmh(_one_way)?", re.ASCII)
_BOUND_PREFIX = re.compile(r".*(\$\d+\$|\|)")  # before the names that come from an xref
_NEAR_COLOUR = 64  # in steps of red, green and blue; orange is twice as far from red


class Limit(NamedTuple):
    kmh: float
    is_one_way: bool = False


class Legend:
    """Names are compared as CAD programs do, without regard to case."""

    def __init__(self, settings: NetworkSettings) -> None:
        self._layer_speeds = {name.lower(): kmh for name, kmh in settings.layers.items()}
        self._colour_speeds = TRACK_COLOURS | settings.colours
        self._ignored_layers = {name.lower() for name in (*settings.ignore_layers, ROAD_LAYER)}
        self._ignored_colours = settings.ignore_colours
        self._layer_marks = _kinds(settings, LAYER_KEYS)
        self._block_marks = {kind: kind for kind in MARKS + EQUIPMENT} | _kinds(
            settings, BLOCK_KEYS
        )
        self.limit = cache(self._limit)
        self.numbered = cache(self._numbered)

    def names(self, layer: str) -> bool:
        return layer.lower() in self._layer_speeds or layer.lower() in self._layer_marks

    def is_wanted(self, drawn: Drawn) -> bool:
        return drawn.shows and not self.ignores(drawn.layer) and not drawn.is_clipped

    def ignores(self, layer: str) -> bool:
        return layer.lower() in self._ignored_layers

    def mark_of_layer(self, layer: str) -> str | None:
        return self._layer_marks.get(layer.lower())

    def mark_of_block(self, block: str) -> str | None:
        marks, name = self._block_marks, block.lower()
        return marks.get(name) or marks.get(_BOUND_PREFIX.sub("", name))

    def _limit(self, layer: str, colour: int) -> Limit | None:
        """The speed limit of a stroke on this layer in this colour, or None if no track."""
        name = layer.lower()
        own = _OWN_LAYER.fullmatch(name)
        is_one_way = bool(own and own[2])
        if name in self._ignored_layers:
            return None
        if name in self._layer_speeds:
            return Limit(self._layer_speeds[name], is_one_way)
        if name in self._layer_marks:
            return None
        if own and float(own[1]) >= 1:
            return Limit(float(own[1]), is_one_way)
        if colour in self._colour_speeds and colour not in self._ignored_colours:
            return Limit(self._colour_speeds[colour])
        return None

    def _numbered(self, true_colour: int) -> int:
        """The colour number for an RGB colour: a close one that has a meaning, or the nearest."""

        def distance(colour: int) -> float:
            return math.dist(aci2rgb(colour), int2rgb(true_colour))

        meant = [c for c in (*self._colour_speeds, *self._ignored_colours) if 0 < c < 256]
        return min([c for c in meant if distance(c) <= _NEAR_COLOUR] or range(1, 256), key=distance)


def is_own_layer(layer: str) -> bool:
    """Whether Railcast wrote it, with its speed limit in its name."""
    return bool(_OWN_LAYER.fullmatch(layer.lower()))


def _kinds(settings: NetworkSettings, keys: Mapping[str, str]) -> dict[str, str]:
    return {name.lower(): kind for kind, key in keys.items() for name in getattr(settings, key)}
