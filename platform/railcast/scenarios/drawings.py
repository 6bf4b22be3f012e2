"""A version's CAD drawing: its preview, and saying what its layers and blocks are."""

from collections.abc import Mapping
from dataclasses import asdict

from django.db import transaction
from pydantic import TypeAdapter

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.models import DrawingPreview, Version
from railcast.scenarios.setting_changes import write_settings
from railcast.scenarios.versions import lock_newest
from simcore.findings import Findings, quoted
from simcore.inputs.dxf.detecting import is_dxf
from simcore.inputs.dxf.mapping import IGNORE, Meaning, block_meaning, layer_meaning, remapped
from simcore.inputs.dxf.preview import Preview
from simcore.inputs.dxf.previewing import preview_dxf
from simcore.inputs.files.recognition import DRAWING, SETTINGS
from simcore.inputs.settings.file import read_settings
from simcore.inputs.settings.keys import NetworkSettings

_PREVIEW = TypeAdapter(Preview)
_CHANGES_TOLD = 6


def network_settings(version: Version) -> NetworkSettings:
    return read_settings(version.settings_text(), {}, Findings()).network


def has_preview(version: Version) -> bool:
    return version.files.filter(role=DRAWING, content__drawingpreview__isnull=False).exists()


def preview_of(version: Version) -> Preview | None:
    """None until a worker has read the drawing, and for one that is no readable DXF."""
    stored = DrawingPreview.objects.filter(
        content__in=version.files.filter(role=DRAWING).values("content")[:1],
        encoding=network_settings(version).encoding or "",
    ).first()
    return _PREVIEW.validate_python(stored.picture) if stored else None


def missing_previews(version: Version) -> list[DrawingPreview]:
    """Makes the previews that are not stored yet, without saving. Slow, so for a worker."""
    file, encoding = version.files.filter(role=DRAWING).first(), network_settings(version).encoding
    if not file:
        return []
    key = {"content_id": file.content_id, "encoding": encoding or ""}
    if DrawingPreview.objects.filter(**key).exists() or not is_dxf(content := file.content.read()):
        return []
    preview = preview_dxf(content, encoding)
    return [DrawingPreview(**key, picture=asdict(preview))] if preview else []


@transaction.atomic
def map_drawing(
    version: Version, author: User, layers: Mapping[str, Meaning], blocks: Mapping[str, str | None]
) -> Version:
    """Adds a version with these meanings in its settings. `version` must still be the newest."""
    if lock_newest(version.scenario) != version:
        raise RefusedError("The scenario has changed meanwhile. Look at its newest version.")
    text, findings = version.settings_text(), Findings()
    settings = read_settings(text, {}, findings).network
    if findings.has_errors:  # a wrong key reads as its default, which would then be written
        raise RefusedError(f"{SETTINGS} has errors. Mend them under Settings first.")
    layers = {name: new for name, new in layers.items() if new != layer_meaning(name, settings)}
    blocks = {name: new for name, new in blocks.items() if new != block_meaning(name, settings)}
    if not layers and not blocks:
        raise RefusedError("Nothing was changed. Say what a layer or a block is first.")

    before, after = remapped(settings, {}, {}), remapped(settings, layers, blocks)
    changes = {f"network.{key}": new or None for key, new in after.items() if new != before[key]}
    return write_settings(version, author, _told(layers, blocks), changes)


def _told(layers: Mapping[str, Meaning], blocks: Mapping[str, str | None]) -> str:
    changes = [f"layer {quoted(name)} {_in_words(new)}" for name, new in layers.items()]
    changes += [f"block {quoted(name)} {_in_words(new)}" for name, new in blocks.items()]
    if (more := len(changes) - _CHANGES_TOLD) > 1:
        changes[_CHANGES_TOLD:] = [f"and {more} more"]
    return f"Mapped the drawing: {', '.join(changes)}."


def _in_words(meaning: Meaning) -> str:
    if isinstance(meaning, float):
        return f"as track at {meaning:g} km/h"
    return {None: "as it is drawn", IGNORE: "left out"}.get(meaning, f"as {meaning}")
