"""What the tags of OpenStreetMap say about track."""

import re

from simcore.inputs.osm.speeds import ZONE_KEYS, first_limit

Tags = dict[str, str]

LEVEL_HEIGHT = 5.0  # m from one layer to the next; enough for a flyover
TRAM_KMH, LIGHT_RAIL_KMH, SIDING_KMH = 50.0, 70.0, 15.0

_DIRECTIONS = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}
_PREFERRED = {"forward": 1, "backward": -1}
_SERVICES = ("yard", "siding", "spur", "crossover")
_LIFECYCLE = (
    *("proposed", "planned", "construction"),
    *("disused", "abandoned", "razed", "dismantled", "demolished", "removed"),
)
_LIFECYCLE_KEYS = {key for stage in _LIFECYCLE for key in (stage, f"railway:{stage}")}
_STATUS_KEYS = ("status", "state", "operational_status", "railway:status")
_STOPS = ("tram_stop", "stop", "halt", "station")
_CROSSINGS = ("railway_crossing", "flat_crossing")


def direction(tags: Tags) -> int:
    """1 if it is one-way in the order of its nodes, -1 if against it, and otherwise 0."""
    # On a way that is a street too, `oneway` may speak of the cars alone.
    for key in ("oneway:tram", "oneway:railway", *(() if "highway" in tags else ("oneway",))):
        if key in tags:
            return _DIRECTIONS.get(tags[key], 0)
    return 0


def preferred_direction(tags: Tags) -> int:
    """Like `direction`, for the way that trams usually go on track that allows both."""
    if tags.get("railway:bidirectional") == "regular":
        return 0
    return _PREFERRED.get(tags.get("railway:preferred_direction", ""), 0)


def is_service(tags: Tags) -> bool:
    """Whether it is off the running line."""
    return not _values(tags, "service").isdisjoint(_SERVICES)


def is_in_use(tags: Tags) -> bool:
    """Whether the track is open. `construction=yes` closes it, and `construction=minor` not."""
    kinds = _kinds(tags)
    if kinds and kinds.issubset(_LIFECYCLE):
        return False
    if any(tags.get(key) in _LIFECYCLE for key in _STATUS_KEYS):
        return False
    return not any(tags[key] in ("yes", "true", "1") for key in _LIFECYCLE_KEYS.intersection(tags))


def tagged_kmh(tags: Tags, way: str) -> float | None:
    """`way` is "forward" or "backward". A tram's own limit outranks that of its street."""
    keys = [
        key
        for vehicle in (":tram", ":light_rail", ":railway", "")
        for key in (f"maxspeed{vehicle}:{way}", f"maxspeed:{way}{vehicle}", f"maxspeed{vehicle}")
    ]
    return first_limit(tags, ("railway:maxspeed", *keys, *ZONE_KEYS))


def usual_kmh(tags: Tags) -> float:
    if is_service(tags):
        return SIDING_KMH
    return TRAM_KMH if is_tram(tags) else LIGHT_RAIL_KMH


def is_tram(tags: Tags) -> bool:
    return "tram" in _kinds(tags)


def level(tags: Tags) -> int:
    if re.fullmatch(r"[-+]?\d", tags.get("layer", "").strip(), re.ASCII):
        return int(tags["layer"])
    if tags.get("bridge", "no") != "no":
        return 1
    return -1 if tags.get("tunnel") == "yes" else 0


def has_several_tracks(tags: Tags) -> bool:
    return tags.get("tracks", "1") != "1"


def is_stop(tags: Tags, is_on_track: bool) -> bool:
    if not is_on_track:
        return "tram_stop" in _kinds(tags) and is_in_use(tags)
    is_position = tags.get("public_transport") == "stop_position"
    return (is_position or not _kinds(tags).isdisjoint(_STOPS)) and is_in_use(tags)


def is_switch(tags: Tags) -> bool:
    return "switch" in _kinds(tags) or "railway:switch" in tags


def is_crossing(tags: Tags) -> bool:
    return not _kinds(tags).isdisjoint(_CROSSINGS)


def _kinds(tags: Tags) -> set[str]:
    return _values(tags, "railway")


def _values(tags: Tags, key: str) -> set[str]:
    return {value.strip() for value in tags.get(key, "").split(";")}
