"""Tells positions and trip updates from a table of stop visits, by what the files hold."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import PurePosixPath

import polars as pl

from simcore.findings import Findings
from simcore.inputs.files.text import decode
from simcore.inputs.settings.keys import ObservedColumns
from simcore.observed.columns import holds_visits
from simcore.observed.positions.columns import Layout, has_coordinates
from simcore.observed.positions.files import DAMAGE, Member, main_member
from simcore.observed.positions.messages import is_json
from simcore.observed.positions.tables import (
    PARQUET,
    DamagedTableError,
    is_packed_table,
    open_table,
)

GAPS = "gaps.csv"  # in the archive of a recording
UNREADABLE = (*DAMAGE, DamagedTableError, pl.exceptions.PolarsError, pl.exceptions.PanicException)

_TRIED = 20  # files
# A header that begins with its version, or else an entity that begins with its id.
_PROTOBUF = re.compile(
    rb"\n[\x80-\xff]?.\n[\x00-\x08]|\n[\x02-\x09][\x10\x18]|\x12[\x80-\xff]{0,3}.\n", re.DOTALL
)


def is_message(start: bytes) -> bool:
    return is_json(start) or bool(_PROTOBUF.match(start))


def is_named_a_message(member: Member) -> bool:
    """Whether it ends in .pb or .json, and so counts as a message even if it is an error page."""
    return member.name.lower().removesuffix(".gz").endswith((".pb", ".json"))


def is_list_of_gaps(member: Member) -> bool:
    return PurePosixPath(member.name).name.lower() == GAPS


def is_about_the_others(member: Member) -> bool:
    """Whether it is a recorder's list of gaps or its status, and holds no positions itself."""
    name = PurePosixPath(member.name).name.lower()
    return is_list_of_gaps(member) or name in ("summary.json", "report.html")


def are_positions(members: Sequence[Member], mapping: ObservedColumns) -> bool:
    """Whether the files hold positions or trip updates, judged by the start of a few."""
    layout = Layout(mapping)
    for number, member in enumerate(_tried(members)):
        if is_message(start := member.start()) or start.startswith(PARQUET):
            return True
        if number and is_packed_table(start):
            continue
        with suppress(*UNREADABLE):
            table = open_table(member, start, layout.columns)
            if not number and holds_visits(table.start, mapping):
                return _are_updates(table.header, layout)
            places = layout.of_positions(table.header)
            is_of_stops = not places.keys() & {"vehicle", "time"} and len(members) > 1
            if (has_coordinates(places) and not is_of_stops) or layout.of_updates(table.header):
                return True
    return bool(members) and all(is_named_a_message(m) or is_list_of_gaps(m) for m in members)


def belong_together(members: Sequence[Member]) -> bool:
    """Whether all of a zip's files may be needed, and not just one table. It opens no workbook.

    Tables with one header may be days of positions, whose columns have yet to be named.
    """
    starts, mapping = [member.start() for member in _tried(members)], ObservedColumns()
    if not starts or is_packed_table(starts[0]):
        return False
    header, *others = (start.partition(b"\n")[0] for start in starts)
    is_unknown = not holds_visits(decode(starts[0], Findings()), mapping)
    return are_positions(members, mapping) or (is_unknown and header in others)


def _tried(members: Sequence[Member]) -> list[Member]:
    """The sample of files to look into, with the main one first."""
    others = members[:: len(members) // _TRIED + 1]
    return list(dict.fromkeys([main_member(members), *others])) if members else []


def _are_updates(header: list[str], layout: Layout) -> bool:
    """Whether the header is of trip updates: it has their columns, and says "feed" or "update"."""
    return bool(layout.of_updates(header)) and any("feed" in n or "update" in n for n in header)
