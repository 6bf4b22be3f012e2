"""The files that hold stages. Any number of processes may read and write them at once."""

import hashlib
import os
import tempfile
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from simcore.cache.folder import cache_folder, mark_as_used, size_limit, trim
from simcore.cache.packing import ALIGNMENT, pack, unpack
from simcore.garbage import without_collecting


def read_entry(key: str) -> Any:
    """None if there is no such entry, or if it is damaged."""
    if not (folder := _folder()):
        return None
    path = folder / f"{key}.stage"
    with suppress(OSError, ValueError, TypeError, LookupError), path.open("rb") as file:
        stated, size = file.read(ALIGNMENT), os.fstat(file.fileno()).st_size - ALIGNMENT
        space = np.empty(size + ALIGNMENT, np.uint8)
        data = space[-space.ctypes.data % ALIGNMENT :][:size]
        if file.readinto(data.data) == size and stated == _checksum(key, [data.data]):
            mark_as_used(path)
            with without_collecting():
                return unpack(data)
    return None


def write_entry(key: str, value: object) -> None:
    """The file appears whole or not at all. A full disk only means that it is not kept."""
    if not (folder := _folder()):
        return
    try:
        with without_collecting():
            parts = pack(value)
    except (TypeError, RecursionError) as error:
        warnings.warn(f"a stage is not cached: {error}", RuntimeWarning, stacklevel=1)
        return
    if sum(map(len, parts)) > size_limit():
        return
    with suppress(OSError):
        handle, scratch = tempfile.mkstemp(prefix=f"{key}.stage.", dir=folder)
        try:
            with os.fdopen(handle, "wb") as file:
                file.writelines([_checksum(key, parts), *parts])
            Path(scratch).replace(folder / f"{key}.stage")
        finally:
            Path(scratch).unlink(missing_ok=True)
    trim(folder)


def _folder() -> Path | None:
    return None if os.environ.get("RAILCAST_STAGE_CACHE") == "off" else cache_folder()


def _checksum(key: str, parts: Iterable[bytes | memoryview]) -> bytes:
    whole = hashlib.sha256(key.encode())
    for part in parts:
        whole.update(part)
    return whole.hexdigest().encode()
