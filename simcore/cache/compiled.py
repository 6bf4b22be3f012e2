"""Guards Numba's files with a checksum, since damaged machine code would crash the process."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from simcore.cache.folder import mark_as_used, trim

# A process loads several functions, and each trim lists the whole cache.
_trim_once = cache(trim)


@contextmanager
def checked_code(folder: Path, function: str) -> Iterator[None]:
    """Wraps loading or compiling a function, under its lock. Damaged code is removed first."""
    record, pattern = folder / f"{function}.sha256", f"*/*.{function}-*.nb[ci]"

    def checksum() -> bytes:
        contents = (file.read_bytes() for file in sorted(folder.glob(pattern)))
        return hashlib.sha256(b"".join(contents)).hexdigest().encode()

    before = b""
    with suppress(OSError):
        before = record.read_bytes()
    with suppress(OSError):
        for file in folder.glob(pattern) if checksum() != before else ():
            file.unlink()
    yield
    mark_as_used(folder)
    with suppress(OSError):
        if (after := checksum()) != before:
            record.write_bytes(after)
            trim(folder.parent)
    _trim_once(folder.parent)
