"""Turns the attributes of lines into OpenStreetMap's tags, whatever an office calls them."""

import re
from collections import Counter

import shapely

from simcore.findings import Findings, counted, quoted
from simcore.inputs.gis.choice import is_among
from simcore.inputs.gis.layers import LINES, Feature, Layer, Line
from simcore.inputs.gis.projection import counts_in_feet
from simcore.inputs.osm import tags as osm_tags
from simcore.inputs.osm.files import Tags
from simcore.inputs.osm.speeds import kmh_in
from simcore.inputs.settings.keys import NetworkSettings

_SPEED = re.compile(
    r"(max|line|track|design)?_?(speed|spd)_?(max|lim|limit)?_?(km_?h|kph|mph)?|v_?(max|zul)"
    r"|(limit_?)?(km_?h|kph|mph)|geschw.*|tempo|vitesse.*|velocidad.*|predkosc.*|snelheid"
)
_ONE_WAY = re.compile(r"(is_?)?one_?way|einbahn.*|sens_uniq.*")
_TRACKS = re.compile(r"(n|no|num|number)?_?(of_)?tracks|track_?(count|cnt)|gleise|gleisanz.*")
_STATUS = re.compile(r"(.*_)?(status|statut|state|stage|phase|zustand|etat|estado)")
_MODE = re.compile(r"kind|fclass|(.*_)?(mode|type|typ)|verkehrsm.*")

_NOT_IN_USE = re.compile(
    r"plan|propos|future|construct|proje[ck]t|proyect|im bau|abandon|disused|closed|removed"
    r"|inactive|stillgelegt|(not in|out of|non).?(oper|serv|use)"
)
_NOT_TRACK = re.compile(r"(trolley|auto|o-?)?bus|brt|ferry|footpath|platform")
_RAILWAYS = {"rail", "subway", "tram", "light_rail", "narrow_gauge", "monorail", "funicular"}
_YES = ("yes", "y", "true", "t", "1", "ja", "oui")
_DIRECTIONS = dict.fromkeys((*_YES, "ft", "forward"), "yes") | dict.fromkeys(
    ("-1", "tf", "reverse", "backward"), "-1"
)
_FROM_TO_BOTH = {"f": "yes", "t": "-1"}  # where a "b" shows that these are not false and true
_OTHER_TAG = re.compile(r'"([^"]*)"=>"([^"]*)"')  # as GDAL packs the tags that have no column


def lines_of(layer: Layer, settings: NetworkSettings, findings: Findings) -> list[Line]:
    """Says what it took from which attribute."""
    features = _track_among([unpacked(each) for each in layer.of_kind(LINES)], settings)
    features = _in_use(features, findings)
    speed = column(features, _SPEED)
    one_way, tracks = column(features, _ONE_WAY), column(features, _TRACKS)
    is_miles = "mph" in speed or (
        counts_in_feet(layer) and not re.search("km|kph|^maxspeed$", speed)
    )
    has_both = any(each.attributes.get(one_way, "").lower() == "b" for each in features)
    directions = _DIRECTIONS | _FROM_TO_BOTH if has_both else _DIRECTIONS
    stated = next((v for k, v in settings.layers.items() if is_among(layer.name, [k])), None)

    lines = []
    for shape, values in features:
        tags = {"railway": "tram"} | values | _structures(values)
        if stated:
            tags["railway:maxspeed"] = str(stated)
        elif (limit := values.get(speed, "")) and kmh_in(limit):
            tags["maxspeed"] = f"{limit} mph" if is_miles and limit[-1].isdigit() else limit
        if one_way in values:
            tags["oneway"] = directions.get(values[one_way].lower(), "no")
        if (count := tags.pop(tracks, "")).isdecimal() and count != "0":
            tags["tracks"] = count
        assert isinstance(shape, shapely.LineString)
        lines.append(Line(shape, tags))
    taken = {
        f"speeds ({'mph' if is_miles else 'km/h'} unless stated)": "" if stated else speed,
        "one-way track": one_way,
        "the number of tracks": tracks,
    }
    findings.info(
        "gis.track",
        f"layer {quoted(layer.name)} gives {counted(len(lines), 'line')} of track"
        + "".join(f", {what} from {quoted(name)}" for what, name in taken.items() if name)
        + ".",
    )
    return lines


def column(features: list[Feature], pattern: re.Pattern[str]) -> str:
    """Of the attributes with such a name, the one that is filled most often, or ""."""
    filled = Counter(name for feature in features for name in feature.attributes)
    names = (name for name, _ in filled.most_common())
    return next((name for name in names if pattern.fullmatch(name.replace(" ", "_"))), "")


def unpacked(feature: Feature) -> Feature:
    tags = dict(_OTHER_TAG.findall(feature.attributes.get("other_tags", "")))
    return Feature(feature.shape, tags | feature.attributes) if tags else feature


def _track_among(features: list[Feature], settings: NetworkSettings) -> list[Feature]:
    """The features that are tram track, without other railways, bus routes and roads."""
    if any(each.attributes.get("kind") == "track" for each in features):  # Railcast's own export
        return [each for each in features if each.attributes.get("kind", "track") == "track"]
    for name in ("railway", "fclass"):
        kinds = [set(each.attributes.get(name, "").lower().split(";")) for each in features]
        if any(each & _RAILWAYS for each in kinds):
            return [
                Feature(shape, values | {"railway": values[name].lower()})
                for (shape, values), own in zip(features, kinds, strict=True)
                if own.intersection(settings.railways)
            ]
    return [each for each in features if not _is_other_mode(each.attributes)]


def _is_other_mode(values: Tags) -> bool:
    return values.get("route_type") in ("3", "4", "11", "700") or any(
        _NOT_TRACK.fullmatch(text.lower()) for name, text in values.items() if _MODE.fullmatch(name)
    )


def _in_use(features: list[Feature], findings: Findings) -> list[Feature]:
    """Drops the lines that are not in use, unless all are: a planned network is then studied."""
    reasons = [_why_not_in_use(each.attributes) for each in features]
    if all(reasons) or not any(reasons):
        return features
    for reason, count in Counter(filter(None, reasons)).items():
        findings.warning(
            "gis.not_in_use",
            f"left out {counted(count, 'line')} with {reason}. To run on them, change that.",
        )
    return [each for each, reason in zip(features, reasons, strict=True) if not reason]


def _why_not_in_use(values: Tags) -> str:
    for name, text in values.items():
        is_said = _STATUS.fullmatch(name) and _NOT_IN_USE.search(text.lower())
        if is_said or not osm_tags.is_in_use({name: text.lower()}):
            return f"{quoted(text)} in {quoted(name)}"
    return ""


def _structures(values: Tags) -> Tags:
    """The bridge and tunnel attributes as "yes" or "no", however the table writes them."""
    return {
        key: "yes" if values[key].lower() in (*_YES, "viaduct") else "no"
        for key in ("bridge", "tunnel")
        if key in values
    }
