"""The FMUs that an administrator has installed. They are the only ones that the service runs."""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from railcast.embedded.folder import DataFolder, ServiceError

_NAME = re.compile(r"\w[\w.-]{0,99}\.fmu", re.ASCII | re.IGNORECASE)


@dataclass(frozen=True)
class InstalledFmu:
    file: Path
    size: int
    digest: str  # SHA-256

    @property
    def name(self) -> str:
        return self.file.name


def is_fmu_name(name: str) -> bool:
    return bool(_NAME.fullmatch(name))


def fmu_folder() -> Path:
    named = os.environ.get("RAILCAST_FMUS")
    return Path(named).expanduser().resolve() if named else DataFolder.chosen().path / "fmus"


def installed_fmus() -> dict[str, InstalledFmu]:
    """The FMUs by name. Look a user's FMU up here, and never join its name to a path."""
    found = {}
    for file in sorted(fmu_folder().glob("*")):
        try:
            if is_fmu_name(file.name) and file.is_file():
                status = file.stat()
                found[file.name] = _described(file, status.st_size, status.st_ctime_ns)
        except OSError:  # removed just now, or not ours to read
            continue
    return found


def install_fmu(source: Path, name: str) -> None:
    """Installs the file atomically, so a worker never loads half of it."""
    if not is_fmu_name(name):
        raise ServiceError(
            f'"{name}" will not do as a name. Give one with --name, of letters, digits, _, - '
            "and dots, that ends in .fmu."
        )
    with _changing() as folder:
        if not os.environ.get("RAILCAST_FMUS"):
            DataFolder.chosen().part(folder.name)  # which keeps a new data folder private
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            shutil.copyfile(source, Path(scratch, name)).replace(folder / name)


def remove_fmu(name: str) -> None:
    if not (fmu := installed_fmus().get(name)):
        raise ServiceError(f'no FMU "{name}" is installed. `railcast fmu list` shows which are.')
    with _changing():
        fmu.file.unlink()


@contextmanager
def _changing() -> Iterator[Path]:
    folder = fmu_folder()
    try:
        yield folder
    except OSError as error:
        raise ServiceError(f"cannot change the FMUs in {folder}: {error.strerror}.") from None


@lru_cache(256)
def _described(file: Path, size: int, changed: int) -> InstalledFmu:
    with file.open("rb") as content:
        return InstalledFmu(file, size, hashlib.file_digest(content, "sha256").hexdigest())
