"""An output folder that appears whole or not at all."""

import hashlib
import json
import shutil
import tempfile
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
        scratch = Path(tempfile.mkdtemp(prefix=".railcast-", dir=home))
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
        raise OutputError(f"cannot write to {folder}: {reason}. Name another folder.") from error
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)


def write_summary(folder: Path, summary: Mapping[str, object]) -> None:
    (folder / "summary.json").write_text(json.dumps(summary, indent=2) + "\n", "utf-8")


def write_scenario(folder: Path, files: Mapping[str, bytes]) -> None:
    """Writes a scenario's files. Refuses a folder with other files, which would join it."""
    present = [file.name for file in folder.iterdir()] if folder.is_dir() else []
    if strays := sorted(name for name in present if name not in files and not is_hidden(name)):
        raise OutputError(
            f"{folder / strays[0]} is no part of the new scenario. Name another folder."
        )
    with staged(folder) as scratch:
        for name, content in files.items():
            (scratch / name).write_bytes(content)


def save_scenario(folder: Path, files: Mapping[str, bytes]) -> None:
    """It replaces or removes only files that an earlier save wrote, and nobody has changed."""
    if folder.suffix.lower() == ".zip" or folder.is_file():
        raise OutputError(f"a scenario is saved as a folder, and {folder} is none. Name a folder.")
    sums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    try:
        present = [file for file in folder.glob("*") if not is_hidden(file.name)]
        saved = (
            (folder / _SAVED).read_text("utf-8", "replace") if (folder / _SAVED).exists() else ""
        )
        for file in sorted(present):
            own = hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else "a folder"
            if own != sums.get(file.name) and f"{own}  {file.name}" not in saved.splitlines():
                raise OutputError(
                    f"{file} is not from an earlier save, or has been changed since. It would be "
                    "lost, or become part of this scenario. Name a new folder."
                )
    except OSError as error:
        raise OutputError(f"cannot read {folder}: {error.strerror}. Name another one.") from error
    # A file that was the same already is not this save's to replace later.
    others = {file.name for file in present if f"  {file.name}\n" not in saved}
    with staged(folder, replaces=[file.name for file in present]) as scratch:
        for name, content in files.items():
            (scratch / name).write_bytes(content)
        listed = (f"{own}  {name}\n" for name, own in sums.items() if name not in others)
        (scratch / _SAVED).write_text("".join(listed), "utf-8")
