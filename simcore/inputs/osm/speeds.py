"""Speed limits as OpenStreetMap writes them: numbers, zones, and a country's general limits."""

import re
from collections.abc import Iterable, Mapping

KMH_PER_MPH = 1.609344
ZONE_KEYS = ("maxspeed:type", "zone:maxspeed", "source:maxspeed", "zone:traffic")

_NUMBER = re.compile(r"(\d{1,3}(?:[.,]\d+)?)\s*(mph|km/?h|kph)?", re.ASCII)
_ZONE = re.compile(r"(?:([a-z]{2})(?:-[a-z]{1,3})?:)?(.*)", re.DOTALL)
_NUMBERED_ZONE = re.compile(r"(?:zone[:_ ]?|urban:)?(\d{1,3})\s*(mph)?", re.ASCII)
_COUNTRIES_WITH_MILES = ("gb", "uk", "us")
_USUAL_KMH = {
    **{"urban": 50, "rural": 90, "trunk": 100, "motorway": 120},
    **{"living_street": 10, "walk": 7, "bicycle_road": 30, "cyclestreet": 30},
    **{"nsl_restricted": 48, "nsl_single": 97, "nsl_dual": 113},
}
_NATIONAL_KMH = {
    "urban": {"ru": 60, "by": 60, "kz": 60, "gb": 48, "uk": 48, "be-bru": 30},
    "rural": {"de": 100, "at": 100, "be-vlg": 70, "be-bru": 70, "se": 70}
    | dict.fromkeys(("ch", "fr", "nl", "dk", "fi", "no"), 80),
    "nsl_restricted": {"gb-wls": 32},
}


def first_limit(tags: Mapping[str, str], keys: Iterable[str]) -> float | None:
    """In km/h, from the first of `keys` that states one."""
    return next((kmh for key in keys if key in tags and (kmh := kmh_in(tags[key]))), None)


def kmh_in(values: str) -> float | None:
    """The limit in a tag's value, in km/h. Of several, the lowest holds."""
    speeds = [kmh for each in values.lower().split(";") if (kmh := _kmh(each.strip())) is not None]
    return min(speeds) if speeds and 1 <= min(speeds) <= 400 else None


def _kmh(value: str) -> float | None:
    if number := _NUMBER.fullmatch(value):
        return float(number[1].replace(",", ".")) * (KMH_PER_MPH if number[2] == "mph" else 1)
    country, zone = _ZONE.findall(value)[0]
    if number := _NUMBERED_ZONE.fullmatch(zone):
        is_miles = number[2] or country in _COUNTRIES_WITH_MILES
        return float(number[1]) * (KMH_PER_MPH if is_miles else 1)
    national = _NATIONAL_KMH.get(zone, {})
    return national.get(value.partition(":")[0]) or national.get(country) or _USUAL_KMH.get(zone)
