"""What the tags of OpenStreetMap say about roads. `way` is "forward" or "backward"."""

import re
from typing import NamedTuple

from simcore.inputs.osm.files import Tags
from simcore.inputs.osm.speeds import ZONE_KEYS, first_limit


class RoadClass(NamedTuple):
    rank: int  # even, as a slip road ranks just below its road
    kmh: float
    weight: float  # of a lane's traffic, against that of a residential street


CLASSES = {
    "motorway": RoadClass(12, 120, 8),
    "trunk": RoadClass(10, 80, 6),
    "primary": RoadClass(8, 50, 4),
    "secondary": RoadClass(6, 50, 3),
    "tertiary": RoadClass(4, 50, 2),
    "unclassified": RoadClass(2, 40, 1),
    "residential": RoadClass(2, 30, 1),
    "living_street": RoadClass(0, 10, 0.5),
}
SLIP_ROAD_KMH = 60.0  # at most

_OTHER = RoadClass(0, 20, 0.5)
_ROUNDABOUT_RANK = 13
_MOST_LANES = 8
_UNLIMITED_KMH = 130.0
_BOTH_WAYS = ("forward", "backward")
_ONE_WAY = dict.fromkeys(("yes", "true", "1"), _BOTH_WAYS[:1]) | {
    **dict.fromkeys(("-1", "reverse"), _BOTH_WAYS[1:]),
    **dict.fromkeys(("no", "false", "0", "alternating"), _BOTH_WAYS),
}
_CLOSED = {"no", "private", "agricultural", "forestry", "bus", "psv", "emergency", "delivery"}
_PARKED = {
    *("parallel", "diagonal", "perpendicular", "marked", "yes"),
    *("lane", "street_side", "on_kerb", "half_on_kerb"),
}
_RARELY_RED = ("emergency", "blinker", "blink_mode", "continuous_green", "ramp_meter")


def kind(tags: Tags) -> str:
    return tags["highway"].split(";")[0].strip().removesuffix("_link")


def class_of(tags: Tags) -> RoadClass:
    return CLASSES.get(kind(tags), _OTHER)


def is_fast(tags: Tags) -> bool:
    """Whether it is a motorway or a trunk road, which has no homes, car parks or bus stops."""
    return kind(tags) in ("motorway", "trunk")


def rank(tags: Tags) -> int:
    return _ROUNDABOUT_RANK if _is_roundabout(tags) else class_of(tags).rank - _is_slip_road(tags)


def is_open(tags: Tags) -> bool:
    """Whether cars may use it, by the most specific access tag."""
    for key in ("motorcar", "motor_vehicle", "vehicle", "access"):
        if key in tags:
            return not {value.strip() for value in tags[key].split(";")} <= _CLOSED
    return True


def ways_open(tags: Tags) -> tuple[str, ...]:
    is_implied = _is_roundabout(tags) or kind(tags) == "motorway"
    return _ONE_WAY.get(tags.get("oneway", ""), _BOTH_WAYS[:1] if is_implied else _BOTH_WAYS)


def tagged_lanes(tags: Tags, way: str) -> int | None:
    total, own = number(tags.get("lanes")), number(tags.get(f"lanes:{way}"))
    if len(ways_open(tags)) == 1:
        lanes = own or total
    elif own or not total:
        lanes = own
    else:
        opposite = number(tags.get(f"lanes:{_BOTH_WAYS[way == 'forward']}"))
        total -= number(tags.get("lanes:both_ways"))
        lanes = max(1, total - opposite if opposite else total // 2)
    return min(lanes, _MOST_LANES) or None


def lanes(tags: Tags, way: str) -> int:
    is_carriageway = is_fast(tags) and not _is_slip_road(tags) and len(ways_open(tags)) == 1
    return tagged_lanes(tags, way) or 1 + is_carriageway


def tagged_kmh(tags: Tags, way: str) -> float | None:
    keys = (f"maxspeed:{way}", "maxspeed", *ZONE_KEYS)
    if next((tags[key] for key in keys if key in tags), "") == "none":
        return _UNLIMITED_KMH
    return first_limit(tags, keys)


def kmh(tags: Tags, way: str) -> float:
    usual = class_of(tags).kmh
    return tagged_kmh(tags, way) or (min(usual, SLIP_ROAD_KMH) if _is_slip_road(tags) else usual)


def has_parking(tags: Tags, way: str, keeps_left: bool) -> bool:
    kerb = "right" if (way == "forward") != keeps_left else "left"
    sides = ("both", kerb) if len(ways_open(tags)) == 2 else ("both", "left", "right")
    keys = (f"{scheme}:{side}" for scheme in ("parking", "parking:lane") for side in sides)
    return any(tags.get(key) in _PARKED for key in keys)


def is_signal(tags: Tags) -> bool:
    is_usual = tags.get("traffic_signals") not in _RARELY_RED
    return tags.get("highway") == "traffic_signals" and is_usual


def is_signalled_crossing(tags: Tags) -> bool:
    has_lights = "traffic_signals" in tags.get("crossing", "")
    return tags.get("highway") == "crossing" and (
        has_lights or tags.get("crossing:signals") == "yes"
    )


def is_plain_crossing(tags: Tags) -> bool:
    """Where cars give way to people on foot."""
    return (
        tags.get("highway") == "crossing"
        and tags.get("crossing") not in ("no", "unmarked", "informal")
        and not is_signalled_crossing(tags)
    )


def number(value: str | None) -> int:
    """The whole number that a value starts with, or 0."""
    found = re.match(r"\s*(\d{1,5})(?!\d)", value or "", re.ASCII)
    return int(found[1]) if found else 0


def _is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def _is_slip_road(tags: Tags) -> bool:
    return tags["highway"].endswith("_link")
