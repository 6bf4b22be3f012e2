"""Makes an FMU of a Python file, with PythonFMU."""

import hashlib
import io
import re
import subprocess
import sys
import tempfile
import uuid
import zipfile
from collections.abc import Mapping
from pathlib import Path

from simcore.cosim.errors import require_extra
from simcore.findings import RailcastError

_DESCRIPTION = "modelDescription.xml"


def packed(name: str, script: bytes, resources: Mapping[str, bytes]) -> bytes:
    """Builds the FMU in a child process: the builder imports the script and alters `sys.path`."""
    require_extra()
    with tempfile.TemporaryDirectory(prefix="railcast-") as scratch:
        for file, content in {f"{name}.py": script, **resources}.items():
            Path(scratch, file).write_bytes(content)
        command = ["build", "--no-external-tool", "-f", f"{name}.py", "-d", "built.fmu", *resources]
        built = subprocess.run(
            [sys.executable, "-m", "pythonfmu", *command],
            cwd=scratch,
            capture_output=True,
            text=True,
        )
        if built.returncode:
            raise RailcastError(f"the FMU cannot be built: {built.stderr.strip().splitlines()[-1]}")
        return _unstamped(Path(scratch, "built.fmu"))


def _unstamped(file: Path) -> bytes:
    """The FMU without its time stamps and random id, so that one source gives one file."""
    with zipfile.ZipFile(file) as built:
        members = {name: built.read(name) for name in sorted(built.namelist())}
    description = re.sub(
        rb' (guid|generationDateAndTime)="[^"]*"', b"", members.pop(_DESCRIPTION), count=2
    )
    digest = hashlib.md5(b"".join([description, *members.values()]), usedforsecurity=False)
    guid = f'<fmiModelDescription guid="{uuid.UUID(bytes=digest.digest())}"'.encode()
    members[_DESCRIPTION] = description.replace(b"<fmiModelDescription", guid, 1)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as fmu:
        for name, content in members.items():
            fmu.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return archive.getvalue()
