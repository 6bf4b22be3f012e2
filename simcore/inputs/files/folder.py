"""The files of a scenario folder or zip, as bytes."""

import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Collection
from pathlib import Path
from typing import IO

from simcore.findings import Findings
from simcore.inputs.gtfs.packing import size_of, with_feeds_packed
from simcore.inputs.limits import LARGEST_FILE, LARGEST_SCENARIO, MOST_FILES
from simcore.inputs.workbooks.sheets import WORKBOOK_SUFFIXES
from simcore.names import is_hidden

GIS_FILE = re.compile(r"\.(geojson|gpkg|shp|shx|dbf|prj|cpg)$", re.IGNORECASE)

_TRACK_FILE = re.compile(r"\.(dxf|osm|pbf)\b", re.IGNORECASE)


def read_files(source: Path, findings: Findings) -> dict[str, bytes]:
    """Each file's content by its name. A zip is read in memory, never unpacked onto the disk."""
    findings = findings.about(source.name or str(source))
    try:
        if source.is_dir():
            return _read_folder(source, findings)
        if source.suffix.lower() in WORKBOOK_SUFFIXES and source.is_file():
            message = "a workbook holds no track. Name the folder that holds it and the drawing."
            findings.error("scenario.not_found", message)
            return {}
        if zipfile.is_zipfile(source) or (source.suffix.lower() == ".zip" and source.is_file()):
            return _read_scenario_zip(source, findings)
        problem = (
            "this is neither a folder nor a zip" if source.exists() else f"there is no {source}"
        )
        findings.error("scenario.not_found", f"{problem}. Name the scenario's folder or zip.")
    except OSError as error:
        findings.error("scenario.unreadable", f"cannot be read: {error.strerror or error}.")
    return {}


def read_zip(
    file: Path | IO[bytes], findings: Findings, limit: int, is_wanted: Callable[[str], bool] = bool
) -> dict[str, bytes]:
    """A zip's files by name, up to `limit` unpacked bytes, each only to its stated size."""
    try:
        with zipfile.ZipFile(file) as archive:
            members = [
                m
                for m in archive.infolist()
                if not m.is_dir() and not is_hidden(m.filename) and is_wanted(m.filename)
            ]
            if not all_fit([(m.filename, m.file_size) for m in members], findings, limit):
                return {}
            return {
                member.filename.replace("\\", "/"): archive.open(member).read(member.file_size + 1)
                for member in members
            }
    except (zipfile.BadZipFile, EOFError, ValueError, zlib.error, lzma.LZMAError, OSError) as error:
        findings.error("scenario.unreadable", f"the zip is damaged ({error}). Pack it again.")
        return {}
    except RuntimeError as error:
        findings.error(
            "scenario.unreadable",
            f"the zip cannot be unpacked ({error}). Pack it again, without a password.",
        )
        return {}


def is_a_feed_alone(zip_file: Path | IO[bytes]) -> bool:
    """Whether a zip is a feed to keep whole. Any GeoJSON but the feed's own may be track."""
    from simcore.inputs.gtfs.archive import is_only_a_feed  # which imports this module

    try:
        with zipfile.ZipFile(zip_file) as archive:
            names = [name for name in archive.namelist() if not is_hidden(name)]
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return False
    return is_only_a_feed(names)


def _read_scenario_zip(file: Path, findings: Findings) -> dict[str, bytes]:
    if not is_a_feed_alone(file):
        return read_zip(file, findings, LARGEST_SCENARIO)
    is_small = all_fit([(file.name, file.stat().st_size)], findings, LARGEST_SCENARIO)
    return {file.name: file.read_bytes()} if is_small else {}


def _layers_inside(folder: Path, listed: list[Path]) -> list[Path]:
    """The GIS files up to two folders down. Beside a drawing they are not sought."""
    if any(_TRACK_FILE.search(path.name) for path in listed):
        return []
    paths = sorted([*folder.glob("*/*"), *folder.glob("*/*/*")])
    layers = [path for path in paths if GIS_FILE.search(path.name) and path.is_file()]
    sizes = [(path.name, path.stat().st_size) for path in (*listed, *layers) if path.is_file()]
    return layers if all_fit(sizes, Findings(), LARGEST_SCENARIO) else []


def _read_folder(folder: Path, findings: Findings) -> dict[str, bytes]:
    """Of the folders inside it, only an unpacked feed and GIS files are read."""
    listed = sorted(folder.iterdir())
    feeds = [inner for inner in listed if os.path.isfile(inner / "stop_times.txt")]  # noqa: PTH113
    listed += [path for inner in feeds for path in sorted(inner.glob("*.txt"))]
    listed += _layers_inside(folder, listed)
    paths = {path.relative_to(folder).as_posix(): path for path in listed if path.is_file()}
    shown = with_feeds_packed({name: path for name, path in paths.items() if not is_hidden(name)})
    if not all_fit([(n, size_of(file)) for n, file in shown.items()], findings, LARGEST_SCENARIO):
        return {}
    files = {}
    for name, file in shown.items():
        try:
            files[name] = file if isinstance(file, bytes) else file.read_bytes()
        except OSError as error:
            findings.about(name).error("scenario.unreadable", f"cannot be read: {error.strerror}.")
    return files


def all_fit(sizes: Collection[tuple[str, int]], findings: Findings, limit: int) -> bool:
    """Checks the number of files, the size of each, and that of all together."""
    if len(sizes) > MOST_FILES:
        findings.error(
            "scenario.too_large",
            f"there are {len(sizes):,} files, and the limit is {MOST_FILES}. Take out what is not "
            "part of the scenario.",
        )
        return False
    name, largest = max(sizes, key=lambda each: each[1], default=("", 0))
    if limit >= largest > LARGEST_FILE:
        findings.error(
            "scenario.too_large",
            f"{name} holds {-(-largest >> 20):,} MB, and the limit for one file is "
            f"{LARGEST_FILE >> 20:,} MB. Cut it to the area of the network.",
        )
        return False
    return fits(sum(size for _, size in sizes), findings, limit)


def unpacked_size(name: str, content: bytes) -> int:
    """A file's size, or that of all it holds if it is a zip. An FMU is never opened."""
    if not content.startswith(b"PK") or name.lower().endswith(".fmu"):
        return len(content)
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return len(content)
    return max(sum(member.file_size for member in members), len(content))


def fits(size: int, findings: Findings, limit: int) -> bool:
    if size > limit:
        findings.error(
            "scenario.too_large",
            f"the files hold {-(-size >> 20):,} MB, and the limit is {limit >> 20:,} MB. "
            "Take out what is not part of the scenario.",
        )
    return size <= limit
