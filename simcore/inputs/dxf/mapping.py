"""What the settings say that a layer or a block is, and settings that say otherwise."""

from collections.abc import Mapping
from typing import Any

from simcore.inputs.dxf.legend import BLOCK_KEYS, LAYER_KEYS
from simcore.inputs.settings.keys import NetworkSettings

IGNORE = "ignore"

Meaning = float | str | None  # track with its km/h, a kind of mark or `IGNORE`; None by convention

_LAYER_LISTS = {IGNORE: "ignore_layers", **LAYER_KEYS}


def layer_meaning(layer: str, settings: NetworkSettings) -> Meaning:
    listed = _listed_as(layer, settings, _LAYER_LISTS)
    speeds = {name.lower(): kmh for name, kmh in settings.layers.items()}
    return listed if listed == IGNORE else speeds.get(layer.lower(), listed)


def block_meaning(block: str, settings: NetworkSettings) -> str | None:
    return _listed_as(block, settings, BLOCK_KEYS)


def remapped(
    settings: NetworkSettings, layers: Mapping[str, Meaning], blocks: Mapping[str, str | None]
) -> dict[str, Any]:
    """The keys of [network] that map layers and blocks. Names that are not given keep theirs."""
    given = {name.lower() for name in layers}
    speeds = {name: kmh for name, kmh in settings.layers.items() if name.lower() not in given}
    speeds |= {name: kmh for name, kmh in layers.items() if isinstance(kmh, float)}
    return {
        "layers": speeds,
        **_relisted(settings, _LAYER_LISTS, layers),
        **_relisted(settings, BLOCK_KEYS, blocks),
    }


def _listed_as(name: str, settings: NetworkSettings, keys: Mapping[str, str]) -> str | None:
    for meaning, key in keys.items():
        if name.lower() in map(str.lower, getattr(settings, key)):
            return meaning
    return None


def _relisted(
    settings: NetworkSettings, keys: Mapping[str, str], meanings: Mapping[str, Meaning]
) -> dict[str, list[str]]:
    given = {name.lower() for name in meanings}
    return {
        key: [name for name in getattr(settings, key) if name.lower() not in given]
        + [name for name in meanings if meanings[name] == meaning]
        for meaning, key in keys.items()
    }
