"""Makes one zip of the loose files of a feed, so that it plays one role."""

import io
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from simcore.inputs.gtfs.names import NOT_READ, READ, feed_folders, path_of, table_of

_LARGEST_STORED = 100 << 20  # bytes; above this, memory counts for more than the time to compress
_CHUNK = 1 << 20

File = TypeVar("File", bytes, Path)


def with_feeds_packed(files: Mapping[str, File]) -> dict[str, File | bytes]:
    """Zips each feed's loose files. One given as a path is streamed, and never held whole."""
    others: dict[str, File | bytes] = dict(files)
    for folder in feed_folders(files):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name in sorted(files):
                path = path_of(name)
                if path.parent == folder and table_of(path, (*READ, *NOT_READ)):
                    _add(archive, path.name, others.pop(name))
        name = f"{folder if folder.name else 'gtfs'}.zip"
        while name in others:
            name = f"another/{name}"
        others[name] = packed.getvalue()
    return others


def size_of(file: bytes | Path) -> int:
    return len(file) if isinstance(file, bytes) else file.stat().st_size


def _add(archive: zipfile.ZipFile, name: str, file: bytes | Path) -> None:
    member = zipfile.ZipInfo(name)
    member.file_size = size_of(file)
    if member.file_size > _LARGEST_STORED:
        member.compress_type = zipfile.ZIP_DEFLATED
        member._compresslevel = 1  # type: ignore[attr-defined]  # public only from Python 3.13
    source = io.BytesIO(file) if isinstance(file, bytes) else file.open("rb")
    with source, archive.open(member, "w") as target:
        shutil.copyfileobj(source, target, _CHUNK)
