"""An output folder that appears whole or not at all."""

import hashlib
import json
import secrets
import shutil
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from simcore.findings import RailcastError
from simcore.names import is_hidden

_SAVED = ".railcast-saved"  # the checksums of what `save_scenario` wrote


class OutputError(RailcastError):
    """The output folder cannot be written."""


@contextmanager
def staged(folder: Path, replaces: Collection[str] = ()) -> Iterator[Path]:
    """Gives a scratch folder, whose files move into `folder` if all goes well.

    Files named in `replaces` are then gone unless written anew. Other files are left alone.
    """
    scratch = None
    try:
        folder = folder.resolve()
        # The nearest folder that exists is on the same disk, so that moving is renaming.
        home = next(each for each in (folder, *folder.parents) if each.exists())
        # Not by `mkdtemp`: on Windows, files from its folder stay closed to colleagues.
        (scratch := home / f".railcast-{secrets.token_hex(8)}").mkdir()
        yield scratch
        names = {*replaces, *(file.name for file in scratch.iterdir())}
        if taken := [name for name in names if (folder / name).is_dir()]:
            raise OutputError(f"{folder / taken[0]} is a folder, and in the way. Move it.")
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            if (scratch / name).exists():
                (scratch / name).replace(folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
    except OSError as error:
        reason = error.strerror or str(error)
        is_held = sys.platform == "win32" and isinstance(error, PermissionError)
        advice = "Close its files in other programs, or name" if is_held else "Name"
        raise OutputError(
            f"cannot write to {folder}: {reason}. {advice} another folder."
        ) from error
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)


def write_summary(folder: Path, summary: Mapping[str, object]) -> None:
    (folder / "summary.json").write_text(json.dumps(summary, indent=2) + "\n", "utf-8")


def write_scenario(folder: Path, files: Mapping[str, bytes]) -> None:
    """Writes a scenario's files. Refuses a folder with other files, which would join it."""
    require_no_strays(folder, files)
    _write_all(folder, files)


def require_no_strays(folder: Path, files: Collection[str]) -> None:
    present = [file.name for file in folder.iterdir()] if folder.is_dir() else []
    if strays := sorted(name for name in present if name not in files and not is_hidden(name)):
        raise OutputError(
            f"{folder / strays[0]} is no part of the new scenario. Name another folder."
        )


def save_scenario(folder: Path, files: Mapping[str, bytes]) -> None:
    """Writes a scenario's files. It replaces only unchanged files of an earlier save."""
    if folder.suffix.lower() == ".zip" or folder.is_file():
        raise OutputError(f"a scenario is saved as a folder, and {folder} is none. Name a folder.")
    try:
        present, saved = _checksums_in(folder), _saved_in(folder)
    except OSError as error:
        raise OutputError(f"cannot read {folder}: {error.strerror}. Name another one.") from error
    new = {name: _checksum(content) for name, content in files.items()}
    for name, checksum in present.items():
        if checksum not in (new.get(name), saved.get(name)):
            raise OutputError(
                f"{folder / name} is not from an earlier save, or has been changed since. It "
                "would be lost, or become part of this scenario. Name a new folder."
            )
    # A file that was the same already is not this save's to replace later.
    own = (name for name in new if name in saved or name not in present)
    record = "".join(f"{new[name]}  {name}\n" for name in own)
    _write_all(folder, {**files, _SAVED: record.encode()}, replaces=present)


def _write_all(folder: Path, files: Mapping[str, bytes], replaces: Collection[str] = ()) -> None:
    with staged(folder, replaces) as scratch:
        for name, content in files.items():
            (scratch / name).write_bytes(content)


def _checksums_in(folder: Path) -> dict[str, str]:
    shown = (file for file in sorted(folder.glob("*")) if not is_hidden(file.name))
    return {f.name: _checksum(f.read_bytes()) if f.is_file() else "a folder" for f in shown}


def _saved_in(folder: Path) -> dict[str, str]:
    record = folder / _SAVED
    rows = record.read_text("utf-8", "replace").splitlines() if record.exists() else []
    return {name: checksum for checksum, _, name in (row.partition("  ") for row in rows)}


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
