"""The files that observed data consists of, whether it is one, a folder or a zip."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from simcore.names import is_hidden
from simcore.observed.positions.messages import GZIP

DAMAGE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)

_START = 20_000  # bytes that tell what a file is
_WORKBOOK_PARTS = {"xl/workbook.xml", "content.xml"}


@dataclass(frozen=True, slots=True)
class Member:
    """Reading one may raise any of `DAMAGE`."""

    name: str
    size: int
    open: Callable[[], IO[bytes]]

    def read(self, most: int) -> bytes:
        with self.open() as file:
            return file.read(most)

    def chunks(self, size: int) -> Iterator[bytes]:
        """Unpacked, if it is gzipped."""
        with self.open() as file:
            is_packed = file.read(len(GZIP)) == GZIP
            file.seek(0)
            stream = gzip.GzipFile(fileobj=file) if is_packed else file
            while chunk := stream.read(size):
                yield chunk

    def start(self) -> bytes:
        """Empty if it cannot be read."""
        with suppress(*DAMAGE):
            return next(self.chunks(_START), b"")
        return b""


@contextmanager
def members_of(source: Path | tuple[str, bytes]) -> Iterator[list[Member]]:
    """The files in a folder, a zip or a single file. A damaged zip counts as one file."""
    file: Path | IO[bytes]
    if isinstance(source, Path) and source.is_dir():
        paths = {path.relative_to(source).as_posix(): path for path in sorted(source.rglob("*"))}
        yield [
            _on_disk(n, path) for n, path in paths.items() if not is_hidden(n) and path.is_file()
        ]
        return
    if isinstance(source, Path):
        file, whole = source, _on_disk(source.name, source)
    else:
        name, content = source
        file, whole = io.BytesIO(content), Member(name, len(content), partial(io.BytesIO, content))
    try:
        archive = zipfile.ZipFile(file)
    except (*DAMAGE, ValueError):
        archive = None
    if archive is None:
        yield [whole]
        return
    with archive:
        listed = sorted(archive.infolist(), key=lambda each: each.filename)
        members = [
            Member(each.filename.replace("\\", "/"), each.file_size, partial(archive.open, each))
            for each in listed
            if not each.is_dir() and not is_hidden(each.filename)
        ]
        yield [whole] if _WORKBOOK_PARTS & {each.name for each in members} else members


def rank_as_table(name: str, size: int) -> tuple[bool, int]:
    """A sort key for picking the table of stop visits: named stop_visits, or else the largest."""
    return "stop_visits" in name.lower(), size


def main_member(members: Sequence[Member]) -> Member:
    return max(members, key=lambda each: rank_as_table(each.name, each.size))


def _on_disk(name: str, path: Path) -> Member:
    return Member(name, path.stat().st_size, lambda: path.open("rb"))
