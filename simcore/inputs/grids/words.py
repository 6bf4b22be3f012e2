"""What the words and cells in and around a grid mean."""

import re
import unicodedata
from collections.abc import Iterable

from simcore.inputs.sheets.dates import DATED
from simcore.inputs.sheets.known_names import KnownNames

DIGITS, DECIMAL, CLOCK = 1, 2, 3  # ever more like a time: 705, 7.05 and 7:05
OF_A_TRIP = frozenset(("trip", "line", "route", "block", "vehicle_type"))
OF_A_STOP = frozenset(("stop", "stop_id", "stop_name"))
EVENTS = frozenset(("arrival", "departure"))
REPEATS = re.compile(r"\b(every|then|until|alle|co|toutes|cada|ogni)\b", re.IGNORECASE)

_LINE_WORDS = "line linie linia ligne linea linka lijn linje"
_WORDS = {
    "trip": "trip trips journey run train kurs fahrt course corsa viaje spoj rit",
    "line": _LINE_WORDS,
    "route": "route trasa",
    "block": "block umlauf brygada",
    "vehicle_type": "vehicletype vehicle fahrzeugtyp",
    "stop": "stop stops station stations haltestelle halt przystanek arret fermata parada zastavka",
    "stop_id": "id code",
    "stop_name": "name nazwa",
    "timing_point": "timingpoint",
    "measure": "km distance min mins minutes runningtime runtime traveltime fahrzeit",
    "arrival": "arrival arrive arrives arr an ankunft przyjazd przyj arrivee",
    "departure": "departure depart departs dep ab abfahrt odjazd odj",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_INITIALS = {"a": "arrival", "p": "arrival", "d": "departure", "o": "departure"}
_QUALIFIED = re.compile(r"(?:nr)?(.+?)(id|code|no|nr|number|nummer|name|time)?")
_LINE = re.compile(
    rf"(?<![^\W_])(?i:{_LINE_WORDS.replace(' ', '|')}|línea|tram|route)"
    r"(?:[\s_:#-]+(?i:(?:no|nr)\b\.?\s*)?|(?=\d))([A-Za-z]{0,3}\d+[A-Za-z]?|[A-Z]{1,2})(?![^\W_])"
)
_NAMED_LINE = re.compile(r"(?i:line):\s*(\w+)|(?i:line)\s+(\w+)$|^(\w+)\s+(?i:line)\b")
_LEADING_NUMBER = re.compile(r"([A-Z]?\d{1,3}[A-Za-z]?)(?:$|[\s_-]+[^\W\d])")
_DIRECTION = re.compile(r"→|->|\b(direction|towards|to|\w+bound|richtung|kierunek)\b", re.I)
_CLOCK = re.compile(r"\d{1,3}:\w.{0,12}|\d\d?\.\d\d(\.\d\d|\s*[ap]\.?m\.?)", re.IGNORECASE)
_DECIMAL = re.compile(r"\d\d?[.,]\d+|\d{5}[.,]\d{3,}")
_RUN_TOGETHER = re.compile(r"[0-2]?\d[0-5]\d")


def meaning(text: str) -> str:
    """What a heading like "Trip no." or "Stop ID" stands for. Empty for any other text."""
    if len(text) > 30 or any(map(str.isdigit, text)):
        return ""
    letters = re.sub("[^a-z]", "", unicodedata.normalize("NFD", text.lower()))
    if letters in _MEANINGS or not (match := _QUALIFIED.fullmatch(letters)):
        return _MEANINGS.get(letters, "")
    found = _MEANINGS.get(match[1], "")
    if found == "stop" and match[2]:
        return "stop_name" if match[2] == "name" else "stop_id"
    return found


def event(text: str) -> str:
    """Whether a cell says "arrival" or "departure"."""
    found = _INITIALS.get(text.rstrip(".")) or meaning(text)
    return found if found in EVENTS else ""


def without_event(text: str) -> tuple[str, str]:
    """Parts "Teatr (arr.)" into the stop and the event."""
    name, _, last = text.replace("(", " ").replace("_", " ").rpartition(" ")
    if meaning(last) in EVENTS:
        return text[: len(name)].rstrip(" ,-"), meaning(last)
    return text, ""


def share_known(texts: Iterable[str], known: KnownNames) -> float:
    found = [known.is_a_stop(without_event(text)[0]) for text in texts if text]
    return sum(found) / max(len(found), 1)


def line_in(title: str) -> str:
    if match := _LINE.search(title):
        return match[1]
    match = _NAMED_LINE.search(title)
    return match[match.lastindex or 0] if match else ""


def line_in_name(name: str) -> str:
    """The line that a sheet's or a file's name gives, if only as a leading number."""
    match = _LEADING_NUMBER.match(name)
    return line_in(name) or (match[1] if match else "")


def is_title(text: str) -> bool:
    return bool(line_in(text) or _DIRECTION.search(text))


def likeness(text: str) -> int:
    """How much a cell looks like a time, or 0."""
    if dated := DATED.fullmatch(text):
        return CLOCK if dated[2].strip("0:") else 0
    if _CLOCK.fullmatch(text):
        return CLOCK
    if _DECIMAL.fullmatch(text):
        return DECIMAL
    return DIGITS if _RUN_TOGETHER.fullmatch(text) else 0
