"""An output folder that appears whole or not at all."""

import json
import shutil
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from simcore.findings import RailcastError
from simcore.names import is_hidden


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
