"""The cache's folder, and the limit on its size."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import platformdirs

from simcore.cache.digests import source_digest
from simcore.findings import RailcastError, quoted

_USUAL_MEGABYTES = "2000"
_MOST_ENTRIES = 2000  # each write lists them all
# Taken at import, since an upgrade may replace the files under a process that keeps running.
_ENGINE = f"engine-{source_digest('compiling/*.py', 'engine/*.py')[:16]}"
# Nothing else is ever removed, since RAILCAST_CACHE may name a folder that holds other things.
_OWN = re.compile(r"engine-[0-9a-f]{16}|[0-9a-f]{64}\.stage(\.\w+)?")


def size_limit() -> int:
    """In bytes."""
    text = os.environ.get("RAILCAST_CACHE_MB", "").strip() or _USUAL_MEGABYTES
    if not text.isdecimal():
        raise RailcastError(
            f"RAILCAST_CACHE_MB is {quoted(text)}. Give a whole number of megabytes, like 2000."
        )
    return int(text) * 1_000_000


def cache_folder(name: str = "") -> Path | None:
    """The cache, or a folder in it. None if there is nowhere to write."""
    for root in _roots():
        with suppress(OSError):
            (root / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=root / name).close()
            return root / name
    return None


def engine_folder() -> Path | None:
    """For this version's machine code."""
    return cache_folder(_ENGINE)


def mark_as_used(entry: Path) -> None:
    with suppress(OSError):
        os.utime(entry)


def trim(root: Path) -> None:
    """Removes the stages and engines that were used longest ago, until the rest fit the limit.

    This version's engine always stays. Other processes may be trimming or writing meanwhile.
    """
    entries, room = [], size_limit()
    with suppress(OSError):
        for entry in (each for each in root.iterdir() if _OWN.fullmatch(each.name)):
            with suppress(OSError):
                files = entry.rglob("*") if entry.is_dir() else [entry]
                size = sum(file.stat().st_size for file in files)
                entries.append((entry.name == _ENGINE, entry.stat().st_mtime, size, entry))
    for count, (is_current, _, size, entry) in enumerate(sorted(entries, reverse=True)):
        room -= size
        if (room < 0 or count >= _MOST_ENTRIES) and not is_current:
            with suppress(OSError):
                shutil.rmtree(entry) if entry.is_dir() else entry.unlink()


def _roots() -> Iterator[Path]:
    """Never the installation, which may be read-only. So may a service account's home."""
    yield Path(os.environ.get("RAILCAST_CACHE") or platformdirs.user_cache_dir("railcast"))
    with suppress(OSError, AttributeError):  # Windows has no user ids
        spare = Path(tempfile.gettempdir(), f"railcast.cache.{os.getuid()}")
        spare.mkdir(mode=0o700, exist_ok=True)
        status = spare.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:  # its engines get run
            yield spare
