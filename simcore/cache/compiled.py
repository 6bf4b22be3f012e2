"""Keeps machine code behind a checksum, since damaged code would crash the process."""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path

from simcore.cache.folder import mark_as_used, trim

_CHECKSUM = hashlib.sha256().digest_size
# A process loads several functions, and each trim lists the whole cache.
_trim_once = cache(trim)


def read_code(file: Path) -> bytes | None:
    """None if it is missing, damaged or still being written."""
    with suppress(OSError):
        content = file.read_bytes()
        if hashlib.sha256(code := content[_CHECKSUM:]).digest() == content[:_CHECKSUM]:
            mark_as_used(file.parent)
            _trim_once(file.parents[1])
            return code
    return None


def write_code(file: Path, code: bytes) -> None:
    with suppress(OSError):
        file.write_bytes(hashlib.sha256(code).digest() + code)
    trim(file.parents[1])
