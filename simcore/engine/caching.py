"""Where compiled code is kept between runs."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs


def cache_folder(module: str) -> Path | None:
    """Numba notices changes only in an entry point's own file, so the name covers all sources."""
    sources = ["engine/*.py", "model/layout.py", "model/records.py"]
    if module.startswith("simcore.road."):
        sources += ["road/*.py", "model/road_layout.py", "inputs/roads/content.py"]
    for root in _roots():
        folder = root / f"engine-{source_digest(*sources)[:16]}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


@cache
def source_digest(*patterns: str) -> str:
    package = Path(__file__).parents[1]
    sources = [source for pattern in patterns for source in sorted(package.glob(pattern))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()


def _roots() -> Iterator[Path]:
    """Never the installation, which may be read-only. So may a service account's home."""
    yield Path(os.environ.get("RAILCAST_CACHE") or platformdirs.user_cache_dir("railcast"))
    with suppress(OSError, AttributeError):  # Windows has no user ids
        spare = Path(tempfile.gettempdir(), f"railcast.cache.{os.getuid()}")
        spare.mkdir(mode=0o700, exist_ok=True)
        status = spare.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:  # its content gets run
            yield spare
