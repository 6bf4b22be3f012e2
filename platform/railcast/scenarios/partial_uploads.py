"""An upload that brings only part of a feed or of the settings keeps the rest."""

from collections.abc import Mapping, Sequence
from typing import Any

import tomlkit
from django.conf import settings

from railcast.refusals import RefusedError
from railcast.scenarios.models import File, Version
from simcore.findings import Findings
from simcore.inputs.dxf.legend import BLOCK_KEYS, LAYER_KEYS
from simcore.inputs.files.recognition import SETTINGS, roles_in
from simcore.inputs.files.text import decode
from simcore.inputs.gtfs.archive import is_gtfs, loose_tables, with_tables_replaced
from simcore.inputs.gtfs.names import READ, path_of, table_of
from simcore.inputs.settings.file import parse_toml

_OF_LAYERS = ("layers", "ignore_layers", *LAYER_KEYS.values())
_OF_BLOCKS = tuple(BLOCK_KEYS.values())
_VERSIONS_SEARCHED = 20


def with_feed_mended(
    files: Mapping[str, bytes], old: Sequence[File]
) -> tuple[dict[str, bytes], list[str]]:
    """Merges loose GTFS tables into the scenario's feed. Returns the files, and notes on it."""
    parts = {name: tables for name, data in files.items() if (tables := _feed_tables(name, data))}
    feeds = [file for file in old if file.is_feed] if parts else []
    others = {name: data for name, data in files.items() if name not in parts}
    if len(feeds) != 1 or any(map(is_gtfs, others.values())):
        return dict(files), []
    tables = {table: data for each in parts.values() for table, data in each.items()}
    findings = Findings().about(feeds[0].name)
    feed = with_tables_replaced(
        feeds[0].content.read(), tables, settings.RAILCAST_UPLOAD_BYTES, findings
    )
    if findings.has_errors:
        raise RefusedError(" ".join(map(str, findings)))
    names = ", ".join(f"{table}.txt" for table in tables)
    return others | {feeds[0].name: feed}, [f"Only {names} changed in it."]


def _feed_tables(name: str, content: bytes) -> dict[str, bytes]:
    """The loose GTFS tables in a file. A table of Railcast's with a GTFS name is none."""
    if table := table_of(path_of(name), (*READ, "transfers")):
        return {} if roles_in(name, content) else {table: content}
    return loose_tables(content) if is_gtfs(content) else {}


def with_mapping_kept(
    files: Mapping[str, bytes], newest: Version
) -> tuple[dict[str, bytes], list[str]]:
    """Carries the drawing's mapping over into uploaded settings that lack it."""
    before = _last_readable_settings(newest)
    names = [n for n, data in files.items() if before and _is_settings(n, data)]
    if len(names) != 1 or (now := _values_in(files[names[0]])) is None:
        return dict(files), []
    name, kept, told = names[0], dict(files), []
    if carried := _mapping_left_out(before.get("network"), now.setdefault("network", {})):
        lines = decode(files[name], Findings()).splitlines()
        document = tomlkit.parse("".join(f"{line}\n" for line in lines))
        document.setdefault("network", tomlkit.table()).update(carried)
        kept[name] = tomlkit.dumps(document).encode()
        now["network"] |= carried
        told.append(f"Kept the drawing’s mapping in it: {', '.join(carried)}.")
    if dropped := [key for key in _keys_of(before) if key not in _keys_of(now)]:
        told.append(f"It no longer sets {', '.join(dropped)}.")
    return kept, told


def _is_settings(name: str, content: bytes) -> bool:
    return not content.startswith(b"PK") and roles_in(name, content) == [SETTINGS]


def _last_readable_settings(newest: Version) -> dict[str, Any]:
    """The newest settings that parse, so that one bad upload does not lose the mapping."""
    for version in newest.scenario.versions.defer("findings").order_by("-number")[
        :_VERSIONS_SEARCHED
    ]:
        if (values := _values_in(version.settings_text().encode())) is not None:
            return values
    return {}


def _values_in(content: bytes) -> dict[str, Any] | None:
    findings = Findings()
    values = parse_toml(decode(content, findings), findings)
    return None if findings.has_errors else values


def _mapping_left_out(before: object, now: object) -> dict[str, Any]:
    """The keys that the new file lacks, less the names that it gives a meaning of its own."""
    if not isinstance(before, dict) or not isinstance(now, dict):
        return {}
    carried: dict[str, Any] = {}
    for keys in (_OF_LAYERS, _OF_BLOCKS):
        given = {name.lower() for key in keys for name in _names_in(now.get(key))}
        for key in (key for key in keys if key not in now):
            value = before.get(key)
            if names := [name for name in _names_in(value) if name.lower() not in given]:
                carried[key] = {n: value[n] for n in names} if isinstance(value, dict) else names
    return carried


def _names_in(value: object) -> list[str]:
    if isinstance(value, dict | list):
        return [str(each) for each in value]
    return [] if value is None else [name.strip() for name in str(value).split(",")]


def _keys_of(values: Mapping[str, Any]) -> list[str]:
    sections = {name: keys for name, keys in values.items() if isinstance(keys, dict)}
    return [f"{name}.{key}" for name, keys in sections.items() for key in keys]
