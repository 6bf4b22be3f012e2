"""Reads scenario.toml, and the overrides that are laid over it."""

import copy
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import tomli_w
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.files.text import decode
from simcore.inputs.settings.keys import Settings

OVERRIDES = "--set"


def read_settings(text: str, overrides: Mapping[str, object], findings: Findings) -> Settings:
    """A key that is wrong is reported and takes its default, so that checking can go on."""
    values = parse_toml(text, findings)
    for key, value in overrides.items():
        _assign(values, key.split("."), copy.deepcopy(value))
    while True:
        try:
            return Settings.model_validate(values)
        except ValidationError as failure:
            for error in failure.errors():
                path = _remove(values, error["loc"])
                key = ".".join(path)
                code, message = _explain(key, error)
                if any(f"{k}.".startswith(f"{key}.") or key.startswith(f"{k}.") for k in overrides):
                    findings.about(OVERRIDES).error(code, message)
                else:
                    findings.error(code, message, _row_of(path, text))


def with_overrides(content: bytes, overrides: Mapping[str, object]) -> bytes:
    """The settings file anew, without its comments. An override of None removes its key."""
    values = parse_toml(decode(content, Findings()), Findings())
    for key, value in overrides.items():
        _assign(values, key.split("."), copy.deepcopy(value))
    return tomli_w.dumps(_for_toml(values)).encode()


def parse_value(text: str) -> object:
    """A value typed on a command line: TOML if it is that, and plain text otherwise."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def parse_toml(text: str, findings: Findings) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(text.splitlines()) + "\n")
    except tomllib.TOMLDecodeError as error:
        row = re.search(r"line (\d+)", str(error))
        findings.error(
            "settings.syntax",
            f"this is not valid TOML: {error}. Write key = value, with text in straight quotes.",
            int(row[1]) if row else len(text.splitlines()),
        )
        return {}


def _for_toml(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _for_toml(each) for key, each in value.items() if each is not None}
    return value.item() if isinstance(value, np.generic) else value


def _assign(values: dict[str, Any], path: list[str], value: object) -> None:
    for name in path[:-1]:
        if not isinstance(values.get(name), dict):
            values[name] = {}
        values = values[name]
    values[path[-1]] = value


def _remove(values: dict[str, Any], location: Sequence[int | str]) -> list[str]:
    """Takes out the value that an error points at, and returns its path."""
    name, *rest = location
    inner = values.get(name)  # type: ignore[arg-type]
    if rest and isinstance(inner, dict):
        return [str(name), *_remove(inner, rest)]
    values.pop(name, None)  # type: ignore[arg-type]
    return [str(name)]


def _explain(key: str, error: ErrorDetails) -> tuple[str, str]:
    if error["type"] == "extra_forbidden":
        return "settings.unknown_key", f"{quoted(key)} is not a setting. {_nearest(key)}"
    reason = error["msg"].replace("Input should", "should").removeprefix("Value error, ")
    if error["type"] == "model_type":
        reason = f"should be a section. Write [{key}] and its keys below it"
    return "settings.bad_value", f"{key} = {quoted(error['input'])} {reason}."


def _nearest(key: str) -> str:
    section, _, name = key.rpartition(".")
    known = list(setting_keys())
    for other in known:
        if other.rpartition(".")[2] == name and not other.startswith("observed.columns."):
            return f"Did you mean {quoted(other)}?"
    beside = [k.rpartition(".")[2] for k in known if k.rpartition(".")[0] == section]
    return did_you_mean(name, beside, f"The keys here are: {', '.join(beside)}.")


def setting_keys(section: type[BaseModel] = Settings, prefix: str = "") -> Iterator[str]:
    for name, field in section.model_fields.items():
        key = prefix + (field.alias or name)
        yield key
        if isinstance(field.default, BaseModel):
            yield from setting_keys(type(field.default), f"{key}.")


def _row_of(path: list[str], text: str) -> int:
    """The row that names the path's last part, below the rows that name the parts before it."""
    lines = [line.partition("#")[0] for line in text.splitlines()]
    found = 0
    for name in path:
        pattern = re.compile(rf"(?<!\w){re.escape(name)}[\"']?\s*[=.\]]")
        found = next((i for i in range(found, len(lines)) if pattern.search(lines[i])), found)
    return found + 1
