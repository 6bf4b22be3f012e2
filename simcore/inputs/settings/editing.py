"""Changes settings in scenario.toml, and leaves the rest as its author wrote it."""

from collections.abc import Mapping
from typing import Any

import tomlkit

from simcore.findings import Findings
from simcore.inputs.files.text import decode
from simcore.inputs.settings.file import parse_toml, read_settings


def with_setting(content: bytes, key: str, value: str) -> bytes | None:
    """The file with one key like "operation.hold" set. None if the file has errors."""
    findings = Findings()
    read_settings(decode(content, findings), {}, findings)
    return None if findings.has_errors else with_settings(content, {key: value})


def with_settings(content: bytes, changes: Mapping[str, object]) -> bytes | None:
    """The file with these keys set, or for None taken out. None if the file is no TOML."""
    findings = Findings()
    text = decode(content, findings)
    parse_toml(text, findings)
    if findings.has_errors:
        return None
    for key, value in changes.items():
        # Read anew each time: tomlkit loses track of a section that is spread over the file.
        document = tomlkit.parse("".join(f"{line}\n" for line in text.splitlines()))
        _put(document, key.split("."), value)
        text = tomlkit.dumps(document)
    return text.encode()


def stated_in(values: Mapping[str, Any], key: str) -> object:
    """What a parsed file gives for a key, or None."""
    found: Any = values
    for name in key.split("."):
        found = found.get(name) if isinstance(found, Mapping) else None
    return found


def _put(document: tomlkit.TOMLDocument, path: list[str], value: object) -> None:
    table: Any = document
    for depth, name in enumerate(path[:-1]):
        if not isinstance(table.get(name), Mapping):
            if value is None:
                return
            table[name] = tomlkit.inline_table() if depth else tomlkit.table()
        table = table[name]
    name = path[-1]
    if value is None:
        table.pop(name, None)
    elif isinstance(value, Mapping):
        if not isinstance(table.get(name), Mapping):
            table[name] = tomlkit.inline_table()
        for gone in [each for each in table[name] if each not in value]:
            del table[name][gone]
        table[name].update(value)
    else:
        table[name] = value
