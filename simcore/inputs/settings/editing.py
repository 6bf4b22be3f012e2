"""Changes one setting in scenario.toml, and leaves the rest as its author wrote it."""

import tomlkit

from simcore.findings import Findings
from simcore.inputs.files.text import decode
from simcore.inputs.settings.file import read_settings


def with_setting(content: bytes, key: str, value: str) -> bytes | None:
    """The file with one key like "operation.hold" set. None if the file has errors."""
    findings = Findings()
    text = decode(content, findings)
    read_settings(text, {}, findings)
    if findings.has_errors:
        return None
    document = tomlkit.parse("".join(f"{line}\n" for line in text.splitlines()))
    section, name = key.split(".")
    document.setdefault(section, tomlkit.table())[name] = value
    return tomlkit.dumps(document).encode()
