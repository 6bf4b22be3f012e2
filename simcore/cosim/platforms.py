"""Where an FMU can load, and where a federation can run."""

import os
import zipfile
from pathlib import Path, PurePosixPath

from simcore.findings import RailcastError

# FMI 2 does not name the processor: binaries/linux64 may be for either, so only the file tells.
_LINUX_PROCESSORS = {62: "x86_64", 183: "aarch64"}  # by e_machine in an ELF header
_LIBRARIES = (".so", ".dll", ".dylib")


def require_supervision() -> None:
    if not hasattr(os, "waitid"):
        raise RailcastError(
            "a federation runs on Linux, or on macOS from Python 3.13. On Windows, install "
            "Railcast in WSL or use its Docker image, with FMUs that are built for Linux."
        )


def binaries_in(file: Path) -> dict[str, str]:
    """The platform of each folder in an FMU's binaries: its name, unless its library tells more."""
    held = {}
    with zipfile.ZipFile(file) as fmu:
        for name in fmu.namelist():
            path = PurePosixPath(name)
            if str(path.parent.parent) == "binaries" and path.suffix in _LIBRARIES:
                with fmu.open(name) as library:
                    held[path.parent.name] = _platform_of(library.read(20)) or path.parent.name
    return held


def _platform_of(header: bytes) -> str | None:
    processor = _LINUX_PROCESSORS.get(int.from_bytes(header[18:20], "little"))
    return f"{processor}-linux" if processor and header.startswith(b"\x7fELF") else None
