"""Reads all files into compact positions and trip updates. A damaged one stops no other."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NoReturn

import polars as pl

from simcore.findings import Findings, ScenarioError, did_you_mean, quoted
from simcore.inputs.limits import LARGEST_ARCHIVE, MOST_MESSAGES, MOST_POSITIONS
from simcore.observed.positions.columns import Layout, Places, has_coordinates
from simcore.observed.positions.entities import Entities
from simcore.observed.positions.files import Member
from simcore.observed.positions.fixes import FixCollector
from simcore.observed.positions.messages import (
    LARGEST_MESSAGE,
    DamagedMessageError,
    is_json,
    parse_counting,
)
from simcore.observed.positions.recognition import (
    UNREADABLE,
    is_about_the_others,
    is_message,
    is_named_a_message,
)
from simcore.observed.positions.tables import DamagedTableError, Parquet, Text, open_table
from simcore.observed.positions.tracking import Faults
from simcore.observed.positions.updates import UpdateCollector

_BATCH = 100_000  # rows
_CHUNK = 1 << 20  # bytes
_DAMAGED, _OTHER = "positions.damaged", "positions.other_file"


@dataclass
class Gatherer:
    layout: Layout
    fixes: FixCollector
    updates: UpdateCollector
    faults: Faults
    findings: Findings
    sent: list[int] = field(default_factory=list)  # each message's time
    _entities: Entities = field(default_factory=Entities)
    _lacking: Text | Parquet | None = None
    _waiting: dict[tuple[bool, str], list[pl.DataFrame]] = field(
        default_factory=lambda: defaultdict(list)
    )
    _rows: int = 0  # of those
    _bytes: int = 0

    def read(self, members: Sequence[Member]) -> None:
        if len(members) > MOST_MESSAGES:
            self._refuse(f"there are {len(members):,} files, and the limit is {MOST_MESSAGES:,}")
        for member in (each for each in members if not is_about_the_others(each)):
            try:
                self._read(member)
            except (*UNREADABLE, DamagedMessageError) as error:
                is_ours = isinstance(error, DamagedMessageError | DamagedTableError)
                why = str(error) if is_ours else "it is cut off, or its packing is damaged"
                self.faults.add(_DAMAGED, 1, member.name, why=why)
        self._flush()
        if self._lacking and not (self.fixes.count or self.updates.count):
            self._name_missing_columns(self._lacking)
            raise ScenarioError(self.findings)
        what = "some messages or files cannot be read, and are left out"
        self.faults.report(_DAMAGED, "file", what, self.findings)
        what = "some parts of messages cannot be read, and are left out"
        self.faults.report("positions.bad_entity", "part", what, self.findings)
        what = "some files hold neither positions nor trip updates, or are damaged"
        self.faults.report(_OTHER, "file", what, self.findings)

    def _count(self, size: int) -> None:
        self._bytes += size
        if self._bytes > LARGEST_ARCHIVE:
            self._refuse(f"the files hold more than the limit of {LARGEST_ARCHIVE >> 30} GB")
        if self.fixes.kept > MOST_POSITIONS:
            self._refuse(f"more than the limit of {MOST_POSITIONS:,} positions are near the track")

    def _refuse(self, problem: str) -> NoReturn:
        self.findings.error("positions.too_large", f"{problem}. Give fewer days at a time.")
        raise ScenarioError(self.findings)

    def _read(self, member: Member) -> None:
        chunks = member.chunks(_CHUNK)
        start = next(chunks, b"")
        if is_message(start):
            for content in _messages(start, chunks):
                self._read_message(member.name, content)
        elif not start or is_named_a_message(member):
            self._read_message(member.name, start)
        else:
            self._read_table(member.name, open_table(member, member.start(), self.layout.columns))

    def _read_message(self, file: str, content: bytes) -> None:
        try:
            message, lost = parse_counting(content)
        except DamagedMessageError as error:
            self.faults.add(_DAMAGED, 1, file, why=str(error))
            return
        self.faults.add("positions.bad_entity", lost, file)
        self.sent.append(message.header.timestamp)
        self._entities.add(message)
        if len(self._entities) > _BATCH:
            self._flush()
        self._count(len(content))

    def _flush(self) -> None:
        positions, updates = self._entities.take()
        self.fixes.add(positions.with_columns(file=pl.lit(self.findings.file, pl.String), row=None))
        self.updates.add(updates)
        waiting, self._waiting, self._rows = self._waiting, defaultdict(list), 0
        for (are_updates, _), blocks in waiting.items():
            (self.updates if are_updates else self.fixes).add(pl.concat(blocks, rechunk=True))
        self._count(0)

    def _take(self, block: pl.DataFrame, file: str, *, are_updates: bool) -> None:
        """Queues a block, so that many small tables, one for each poll, are read as one batch."""
        block = block.with_columns(file=pl.lit(file))
        self._waiting[are_updates, str(block.schema)].append(block)
        self._rows += len(block)
        if self._rows > _BATCH:
            self._flush()
        self._count(int(block.estimated_size()))

    def _read_table(self, file: str, table: Text | Parquet) -> None:
        positions, updates = (
            self.layout.of_positions(table.header),
            self.layout.of_updates(table.header),
        )
        is_whole = not self._missing(positions)
        if not (is_whole or updates):
            if not self._lacking or has_coordinates(positions):
                self._lacking = table
            self.faults.add(_OTHER, 1, file)
        findings = self.findings.about(file)
        for block in table.blocks(positions, findings) if is_whole else ():
            self._take(block, file, are_updates=False)
        for block in table.blocks(updates, findings) if updates else ():
            self._take(block, file, are_updates=True)

    def _missing(self, places: Places) -> list[str]:
        missing = [] if places.keys() & {"vehicle", "trip"} else ["vehicle"]
        missing += [] if "time" in places else ["time"]
        if not has_coordinates(places):
            pair = ("x", "y") if places.keys() & {"x", "y"} else ("lat", "lon")
            missing += [key for key in pair if key not in places]
        return missing

    def _name_missing_columns(self, table: Text | Parquet) -> None:
        for key in self._missing(self.layout.of_positions(table.header)):
            wanted = self.layout.own.get(key, key)
            hint = did_you_mean(wanted, table.header, "")
            self.findings.error(
                "positions.missing_column",
                f"the positions have no column {quoted(wanted)}. {hint} Rename the one that holds "
                f"it, or give its name in the setting observed.columns.{key}.".replace("  ", " "),
                table.row,
            )


def _messages(start: bytes, rest: Iterator[bytes]) -> Iterator[bytes]:
    """Splits a file into messages: it holds one, or a line of JSON for each."""
    content, has_lines = bytearray(), None
    for chunk in chain([start], rest):
        content += chunk
        if has_lines is None and (end := content.find(b"\n", 1)) > 0:
            has_lines = is_json(start) and content[:end].rstrip().endswith(b"}")
            has_lines = has_lines and content.count(b"{", 0, end) == content.count(b"}", 0, end)
        if has_lines:
            *lines, content = content.split(b"\n")
            yield from (bytes(line) for line in lines if line.strip())
        if len(content) > LARGEST_MESSAGE:
            break
    if content.strip():
        yield bytes(content)
