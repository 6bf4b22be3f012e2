"""Every setting as a form shows it, and its values as the text of a field."""

import csv
import datetime
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from simcore.clock import format_clock
from simcore.findings import quoted
from simcore.inputs.settings.keys import Settings
from simcore.inputs.settings.values import ClockTime

Kind = Literal["choice", "flag", "number", "clock", "date", "text", "list", "clocks", "speeds"]

_FIRST = ("timetable", "operation", "kpi")  # the sections that planners need most
_KINDS: dict[Any, Kind] = {bool: "flag", int: "number", float: "number", datetime.date: "date"}
_NUMBER = re.compile(r"[-+]?(\d{1,15}([.,]\d*)?|[.,]\d+)", re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_YES_OR_NO = {"true": "Yes", "false": "No"}


@dataclass(frozen=True)
class Key:
    """`name` is like "kpi.late". `choices` has their titles, and `default` is in words."""

    name: str
    title: str
    about: str
    unit: str
    group: str
    kind: Kind
    choices: dict[str, str]
    default: str

    def text_of(self, value: object) -> str:
        """A value of the file as a field shows it, even if it is a wrong one."""
        return _text_of(value, self.kind)

    def value_of(self, text: str) -> object:
        """What a field's text is in the file. Its bounds are checked by reading that."""
        if self.kind == "speeds":
            hint = "Give each a speed, and part them by commas: A = 50, B = 15."
            return dict(named_numbers(text, hint))
        if self.kind in ("list", "clocks"):
            return _items(text)
        if self.kind == "date":
            with suppress(ValueError):
                return datetime.date.fromisoformat(text)
            raise ValueError(f"{quoted(text)} is not a date like 2025-04-23.")
        if self.kind == "flag" and text in _YES_OR_NO:
            return text == "true"
        return _number(text) if self.kind == "number" else text


def named_numbers(text: str, hint: str) -> list[tuple[str, float]]:
    """From "A = 50, B = 15". `hint` is the error if a name or its "=" is missing."""
    pairs = [each.rpartition("=") for each in _items(text)]
    if not all(name.strip() for name, _, _ in pairs):
        raise ValueError(hint)
    return [(name.strip(), _number(number.strip())) for name, _, number in pairs]


@cache
def catalogue() -> Mapping[str, Key]:
    """The keys by their names, group after group."""
    groups: dict[str, list[Key]] = {}
    for name in dict.fromkeys([*_FIRST, *Settings.model_fields]):
        section = Settings.model_fields[name]
        groups[title := section.title or name] = []
        for key in _keys(type(section.default), f"{name}.", title):
            groups.setdefault(key.group, []).append(key)
    return {key.name: key for keys in groups.values() for key in keys}


def _keys(section: type[BaseModel], prefix: str, group: str) -> Iterator[Key]:
    for name, field in section.model_fields.items():
        path = prefix + (field.alias or name)
        if isinstance(field.default, BaseModel):
            yield from _keys(type(field.default), f"{path}.", group)
        else:
            yield _described(path, field, group)


def _described(name: str, field: FieldInfo, group: str) -> Key:
    shown: Any = field.json_schema_extra or {}
    kind, options = _kind_of(field.annotation)
    titles = _YES_OR_NO if kind == "flag" else shown.get("titles", {})
    choices = {option: titles.get(option, option) for option in options}
    default = _text_of(field.default, kind)
    return Key(
        name=name,
        title=field.title or name,
        about=field.description or "",
        unit=shown.get("unit", ""),
        group=shown.get("group") or group,
        kind=kind,
        choices=choices,
        default=shown.get("unset") or choices.get(default, default) or "none",
    )


def _kind_of(annotation: Any) -> tuple[Kind, tuple[str, ...]]:
    """The kind of field for a type, and its choices."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if annotation == ClockTime:
        return "clock", ()
    if origin in (Union, UnionType, Annotated):
        return _kind_of(next(each for each in inner if each is not NoneType))
    if origin is Literal:
        return "choice", inner
    if origin is tuple:
        return "clocks" if inner[0] == ClockTime else "list", ()
    if origin is dict:
        return "speeds", ()
    return _KINDS.get(annotation, "text"), tuple(_YES_OR_NO) if annotation is bool else ()


def _text_of(value: object, kind: Kind) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float() if kind in ("clock", "clocks") and value.is_integer() and value >= 3600:
            return format_clock(value).removesuffix(":00")
        case float():
            return str(value).removesuffix(".0")
        case dict():
            return _text_of([f"{k} = {_text_of(v, kind)}" for k, v in value.items()], kind)
        case list() | tuple():
            texts = (_text_of(each, kind).replace('"', '""') for each in value)
            return ", ".join(f'"{text}"' if re.search('[,"]', text) else text for text in texts)
    return str(value)


def _items(text: str) -> list[str]:
    """Parted by commas. One that holds a comma stands in quotes."""
    cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return [cell.strip() for cell in cells if cell.strip()]


def _number(text: str) -> float:
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"{quoted(text)} is not a number.")
    if _THOUSANDS.fullmatch(text):
        raise ValueError(f"{quoted(text)} could mean two numbers. Write it with no comma.")
    value = float(text.replace(",", "."))
    return int(value) if value.is_integer() else value
