"""Tells positions and trip updates from a table of stop visits, by what the files hold."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import PurePosixPath

import polars as pl

from simcore.inputs.settings import ObservedColumns
from simcore.observed.columns import holds_visits
from simcore.observed.positions.columns import Layout, has_coordinates
from simcore.observed.positions.files import DAMAGE, Member, main_member
from simcore.observed.positions.messages import is_json
from simcore.observed.positions.tables import DamagedTableError, open_table

UNREADABLE = (*DAMAGE, DamagedTableError, pl.exceptions.PolarsError, pl.exceptions.PanicException)

_TRIED = 20  # files
# A header that begins with its version, or else an entity that begins with its id.
_PROTOBUF = re.compile(
    rb"\n[\x80-\xff]?.\n[\x00-\x08]|\n[\x02-\x09][\x10\x18]|\x12[\x80-\xff]{0,3}.\n", re.DOTALL
)


def is_message(start: bytes) -> bool:
    return is_json(start) or bool(_PROTOBUF.match(start))


def is_list_of_gaps(member: Member) -> bool:
    return PurePosixPath(member.name).name.lower() == "gaps.csv"


def are_positions(members: Sequence[Member], mapping: ObservedColumns) -> bool:
    """It reads only the start of a few files. Stop visits come first, where there are both."""
    if not members:
        return False
    layout, main = Layout(mapping), main_member(members)
    for member in (main, *members[:: len(members) // _TRIED + 1]):
        if is_message(start := member.start()):
            return True
        with suppress(*UNREADABLE):
            table = open_table(member, start, layout.columns)
            if member is main and holds_visits(table.start, mapping):
                return _are_updates(table.header, layout)
            places = layout.of_positions(table.header)
            is_of_stops = not places.keys() & {"vehicle", "time"} and len(members) > 1
            if (has_coordinates(places) and not is_of_stops) or layout.of_updates(table.header):
                return True
            if member is main and not table.start and table.header:
                return True  # Parquet, whose missing columns are then named
    return False


def _are_updates(header: list[str], layout: Layout) -> bool:
    """Their arrival_time may be named in the settings for another table."""
    return bool(layout.of_updates(header)) and any("feed" in n or "update" in n for n in header)
