"""Reads federation.toml, and says where in it something is wrong."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from simcore.cosim.plan import Plan
from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.files.text import decode
from simcore.inputs.settings.file import parse_toml

Location = Sequence[int | str]


class PlanFile:
    def __init__(self, content: bytes, findings: Findings) -> None:
        self.findings, self._text = findings, decode(content, findings)

    def read(self) -> Plan | None:
        values = parse_toml(self._text, self.findings)
        try:
            plan = Plan.model_validate(_with_dotted_names(values))
        except ValidationError as failure:
            for error in failure.errors():
                self._explain(error)
            return None
        return None if self.findings.has_errors else plan

    def error(self, code: str, location: Location, message: str) -> None:
        """A location is like ("case", 1, "fault", 0, "link")."""
        entries = [
            f"{name} {number + 1}" for name, number in pairwise(location) if isinstance(number, int)
        ]
        place = f"in {', '.join(entries)}, " if entries else ""
        self.findings.error(code, place + message, self.row_of(location))

    def _explain(self, error: ErrorDetails) -> None:
        location, owner = _known_part(error["loc"])
        key = str(next((part for part in reversed(location) if isinstance(part, str)), ""))
        if error["type"] == "extra_forbidden":
            keys = [field.alias or name for name, field in owner.model_fields.items()]
            hint = did_you_mean(key, keys, f"The keys here are: {', '.join(keys)}.")
            self.error("federation.bad_value", location, f"{quoted(key)} is not a key. {hint}")
        elif error["type"] == "missing":
            self.error("federation.bad_value", location, f"{key} is missing. Add it.")
        else:
            reason = error["msg"].removeprefix("Value error, ").replace("Input should", "should")
            if len(error["loc"]) > len(location):
                reason = "should be true, false, a number or text"
            reason = _REASONS.get(error["type"], reason).replace("{key}", key)
            self.error(
                "federation.bad_value", location, f"{key} = {quoted(error['input'])} {reason}."
            )

    def row_of(self, location: Location) -> int:
        lines, found = self._text.splitlines(), 0
        for name, number in zip_longest(location, location[1:]):
            if isinstance(name, str):
                word = re.escape(name)
                pattern = re.compile(rf"^[^#]*?(?<![\w-]){word}[\"']?\s*[=\]]")
                rows = [n for n in range(found, len(lines)) if pattern.search(lines[n])]
                if isinstance(number, int) and rows and "[[" in lines[rows[0]]:
                    rows = [
                        n
                        for n in rows
                        if re.search(rf"\[\[\s*({word}|case\.{word})\s*]]", lines[n])
                    ]
                    is_inner = location[0] != name
                    rows = [n for n in rows if ("case." in lines[n]) == is_inner][number:]
                found = rows[0] if rows else found
        return found + 1


_REASONS = {
    "tuple_type": "should be a list of sections. Write [[{key}]] above each",
    "model_type": "should be a section with keys",
    "string_pattern_mismatch": "should be up to 40 letters, digits, _ and -, with a letter first",
}
_OF_PORTS = ("parameters", "set", "never", "once")


def _with_dotted_names(value: Any, key: str = "") -> Any:
    """TOML nests controller.cycle = 90 unless the name is in quotes. Both mean the same here."""
    if isinstance(value, list):
        return [_with_dotted_names(each) for each in value]
    if not isinstance(value, dict):
        return value
    if key not in _OF_PORTS:
        return {name: _with_dotted_names(each, name) for name, each in value.items()}
    flat: dict[str, Any] = {}
    for name, each in value.items():
        inner = _with_dotted_names(each, key) if isinstance(each, dict) else {"": each}
        flat |= {f"{name}.{rest}".removesuffix("."): own for rest, own in inner.items()}
    return flat


def _known_part(location: Location) -> tuple[Location, type[BaseModel]]:
    """Cuts an error's location down to keys of the file, and gives the model of its section."""
    owner: type[BaseModel] = Plan
    for index, part in enumerate(location):
        if isinstance(part, str):
            fields = {field.alias or name: field for name, field in owner.model_fields.items()}
            kind = fields[part].annotation if part in fields else None
            inner = [
                k
                for k in (kind, *get_args(kind))
                if isinstance(k, type) and issubclass(k, BaseModel)
            ]
            if not inner or all(isinstance(rest, int) for rest in location[index + 1 :]):
                return location[: index + 1 + (part in _OF_PORTS or bool(inner))], owner
            owner = inner[0]
    return location, owner
