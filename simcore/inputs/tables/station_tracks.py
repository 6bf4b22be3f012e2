"""Reads tracks.csv: the other tracks that a line may take at a station, the best first."""

from dataclasses import dataclass, field

from simcore.inputs.sheets.table import Columns, Table
from simcore.inputs.tables.rules import ALL
from simcore.inputs.tables.stop_map import StopMap

TRACK_COLUMNS = Columns(("stop", "alternative"), ("line",))
MOST_ALTERNATIVES = 7


@dataclass(frozen=True)
class Alternatives:
    """The other tracks, by planned stop and line, each with the row that gives it."""

    file: str = ""
    lists: dict[tuple[str, str], dict[str, int]] = field(default_factory=dict)

    def of(self, line: str) -> dict[str, list[str]]:
        """A line's other tracks by planned stop. Its own list replaces that for all lines."""
        ranked = sorted(self.lists, key=lambda key: key[1] != ALL)
        return {stop: list(self.lists[stop, own]) for stop, own in ranked if own in (ALL, line)}


def read_alternatives(table: Table, stop_map: StopMap) -> Alternatives:
    found = Alternatives(table.findings.file or "")
    for row in table:
        stop, other = (stop_map.resolve(row.required(c, str, "")) for c in TRACK_COLUMNS.required)
        if row.valid and other != stop:
            listed = found.lists.setdefault((stop, row.text("line") or ALL), {})
            listed.setdefault(other, row.number)
            if len(listed) > MOST_ALTERNATIVES:
                message = f"a track can have {MOST_ALTERNATIVES} alternatives. Remove the worst."
                row.reject("tracks.too_many", message)
    return found
