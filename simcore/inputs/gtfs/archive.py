"""The zip of a feed, with its files at any depth."""

import io
import lzma
import shutil
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import PurePosixPath

from simcore.findings import Findings
from simcore.inputs.files.folder import fits
from simcore.inputs.gtfs.names import READ, feed_folders, path_of, table_of
from simcore.inputs.gtfs.packing import with_feeds_packed
from simcore.inputs.limits import LARGEST_FEED, LARGEST_FILE, LARGEST_SCENARIO
from simcore.names import is_hidden

CHUNK = 4 << 20  # bytes that are unpacked at a time
_HIGHEST_PACKING = 50  # real feeds unpack to between 4 and 25 times their size
_NO_ZIP = (zipfile.BadZipFile, ValueError, NotImplementedError, OSError)
_BESIDE_A_FEED = ("", ".txt", ".md", ".pdf", ".html")
_OF_A_WHOLE_FEED = {"stops", "trips", "stop_times"}


class Archive:
    """Unpacks a feed's tables bit by bit."""

    def __init__(self, content: bytes, findings: Findings, tables: Collection[str] = READ) -> None:
        self.members: dict[str, zipfile.ZipInfo] = {}  # by name, without the ending
        with _reporting(findings):
            self._zip = zipfile.ZipFile(io.BytesIO(content))
            members = _members_of(self._zip, findings, tables)
            if _fit(members.values(), len(content), findings):
                self.members = members

    def chunks(self, table: str, findings: Findings) -> Iterator[bytes]:
        """Yields a table's bytes, never past the size that the zip states."""
        with _reporting(findings), self._zip.open(self.members[table]) as file:
            while chunk := file.read(CHUNK):
                yield chunk


def is_gtfs(content: bytes) -> bool:
    if not content.startswith(b"PK"):
        return False
    try:
        return bool(feed_folders(_shown(zipfile.ZipFile(io.BytesIO(content)).namelist())))
    except _NO_ZIP:
        return b"stop_times.txt" in content  # the reader says what is wrong with it


def is_only_a_feed(names: Collection[str]) -> bool:
    """Whether the members of a zip leave no room for the other files of a scenario."""
    paths = [PurePosixPath(name.lower()) for name in _shown(names) if not name.endswith("/")]
    return bool(feed_folders(_shown(names))) and all(
        path.suffix in _BESIDE_A_FEED or path.name == "locations.geojson" for path in paths
    )


def with_feeds_zipped(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Makes one file of the loose files of a feed, so that it plays one role."""
    hidden = {name: content for name, content in files.items() if is_hidden(name)}
    return with_feeds_packed({name: files[name] for name in _shown(files)}) | hidden


def read_members(
    content: bytes, findings: Findings, tables: Collection[str] = READ
) -> dict[str, bytes]:
    """These tables as a whole, each up to the limit for one file."""
    archive, most = Archive(content, findings, tables), LARGEST_FILE // CHUNK
    return {
        table: b"".join(islice(archive.chunks(table, findings), most)) for table in archive.members
    }


def loose_tables(content: bytes) -> dict[str, bytes]:
    """The tables of a zip that has too few of them to be a feed. Nothing for a whole feed."""
    archive, findings = Archive(content, Findings()), Findings()
    if archive.members.keys() >= _OF_A_WHOLE_FEED:
        return {}
    tables = {table: b"".join(archive.chunks(table, findings)) for table in archive.members}
    return {} if findings.has_errors else tables


def with_tables_replaced(
    feed: bytes, tables: Mapping[str, bytes], limit: int, findings: Findings
) -> bytes:
    """The feed with these tables in place of its own. `limit` is on all of it, unpacked."""
    packed = io.BytesIO()
    with _reporting(findings), zipfile.ZipFile(io.BytesIO(feed)) as old:
        own = _members_of(old, findings, (*READ, *tables))
        folder = next((path_of(each.filename).parent for each in own.values()), PurePosixPath())
        gone = [own[table] for table in tables if table in own]
        kept = [each for each in old.infolist() if each not in gone and not each.is_dir()]
        size = sum(each.file_size for each in kept) + sum(map(len, tables.values()))
        if not fits(size, findings, limit):
            return b""
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
            for each in kept:
                with old.open(each) as source, new.open(each.filename, "w") as target:
                    shutil.copyfileobj(source, target, CHUNK)
            for table, content in tables.items():
                new.writestr(str(folder / f"{table}.txt"), content)
    return packed.getvalue()


@contextmanager
def _reporting(findings: Findings) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        message = f"the zip cannot be unpacked ({error}). Pack it again, without a password."
        findings.error("scenario.unreadable", message)
    except (*_NO_ZIP, EOFError, zlib.error, lzma.LZMAError) as error:
        message = f"the feed's zip is damaged ({error}). Get it again."
        findings.error("scenario.unreadable", message)


def _members_of(
    archive: zipfile.ZipFile, findings: Findings, tables: Collection[str]
) -> dict[str, zipfile.ZipInfo]:
    names = _shown(archive.namelist())
    if len(folders := feed_folders(names)) > 1:
        findings.error(
            "gtfs.several_feeds",
            f"the zip holds {len(folders)} feeds, in {folders[0]} and {folders[1]}. Keep one.",
        )
    return {
        table: archive.getinfo(name)
        for name in names
        if (table := table_of(path_of(name), tables)) and path_of(name).parent in folders[:1]
    }


def _fit(members: Iterable[zipfile.ZipInfo], packed: int, findings: Findings) -> bool:
    """Whether the unpacked size is within the limit for a zip this large. Reports it if not."""
    size = sum(member.file_size for member in members)
    limit = min(max(_HIGHEST_PACKING * packed, LARGEST_SCENARIO), LARGEST_FEED)
    if size > limit:
        findings.error(
            "scenario.too_large",
            f"the files hold {-(-size >> 20):,} MB, and the limit is {limit >> 20:,} MB for a feed "
            "of this size. Cut the feed to your area.",
        )
    return size <= limit


def _shown(names: Iterable[str]) -> list[str]:
    return [name for name in names if not is_hidden(name)]
